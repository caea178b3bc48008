import pytest

from communities.lookup_tables.proposing import propose_scale


@pytest.mark.parametrize(
    ("values", "scale"),
    [
        ({"5": 9, "4.5": 2, "superb": 1}, "stars"),
        ({"4": 1, "superb": 1}, "stars"),
        ({"FIVE": 2, "TWO": 1}, "stars"),
        ({"5": 20, "4": 5, "55": 1}, "stars"),
        ({"5": 200, "4": 50, "10": 1}, "1..10"),
        ({"5": 200, "0": 1}, "0..5"),
        ({"8.3": 1, "2": 1}, "1..10"),
        ({"87": 1, "40": 1}, "0..100"),
        ({"0.2": 1, "0.9": 1}, "0..1"),
        ({"1": 500, "10": 4, "-3": 1}, "-10..10"),
        ({"1": 999, "-1": 1}, "thumbs"),
        ({"1": 3, "0": 1}, "thumbs"),
        ({"1": 3, "0": 1, "-1": 1}, "ebay"),
        ({"Recommended": 3, "Not Recommended": 1}, "thumbs"),
        ({"Positive": 3, "Negative": 1}, "ebay"),
        ({"Great": 3, "Awful": 1, "3": 1}, "ebay"),
        ({"20240301": 1, "20240302": 1}, ""),
    ],
)
def test_the_scale_that_fits_the_values_is_proposed(values, scale):
    assert propose_scale(values) == scale


def test_a_stated_top_outranks_the_values():
    assert propose_scale({"4": 1, "1": 1}, ["4 out of 10", "1/10"]) == "1..10"
