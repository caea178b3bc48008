import numpy as np
import pytest

from aggregation.scoring import Outcome, Ratings
from aggregation.scoring.ratings import COLUMNS


@pytest.mark.parametrize("time", [[1.0, 2.0], [2.0, 1.0]])
@pytest.mark.parametrize("name", COLUMNS)
def test_a_column_cannot_be_written_but_the_callers_array_can(name, time):
    given = {
        "time": np.array(time),
        "outcome": np.zeros(2, np.intp),
        "amount": np.ones(2),
        "rater": np.arange(2),
    }
    ratings = Ratings.of([Outcome("up", 1.0, 1)], **given)
    with pytest.raises(ValueError, match="read-only"):
        getattr(ratings, name)[0] = 0
    assert all(each.flags.writeable for each in given.values())
