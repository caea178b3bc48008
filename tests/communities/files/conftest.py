from itertools import count

import openpyxl
import pytest

from communities.files import FeedbackFile, ReadOptions


@pytest.fixture
def save(tmp_path):
    """Write text, bytes or a workbook (sheet name -> rows) under a name that says nothing of its format."""
    numbers = count()

    def save(content):
        path = tmp_path / f"{next(numbers)}.dat"
        if isinstance(content, dict):
            sheets, content = content, openpyxl.Workbook()
            content.remove(content.active)
            for name, rows in sheets.items():
                sheet = content.create_sheet(name)
                for row in rows:
                    sheet.append(row)
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    return lambda content, **options: FeedbackFile(save(content), ReadOptions(**options))
