import pytest

from communities.files import ReadOptions
from communities.files.formats import open_tables
from communities.files.log import ReadLog


@pytest.fixture
def cells(save):
    """The rows of a file's first table as the format gives them, before any column is interpreted."""

    def cells(content, **options):
        table = open_tables(save(content), ReadOptions(**options), ReadLog())[0]
        return [row for _line, row in table.rows(ReadLog())]

    return cells
