"""The tool that writes the manual's tables notices a changed result, but not one that differs in its last bits."""

import random
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[2] / "scripts"))

from manual_tables.cells import estimate, number, published, two_digits
from manual_tables.pages import names_in, refreshed

EMPTY_PAGE = "Before\n\n<!-- generated: c2 -->\n<!-- end -->\n\nAfter\n"


def table(value, error):
    return {"c2": [{"c_2": estimate({"value": value, "error": error}), "Pull": number(value / error, 1)}]}


@pytest.mark.parametrize(
    ("value", "error", "expected"),
    [
        (0.3, 0.087, "0.300(87)"),
        (1.84, 1.12, "1.8(1.1)"),
        (-11.2, 15.4, "-11(15)"),
        (-83, 486, "-80(490)"),
        (0.1234, 0.0996, "0.12(10)"),
        (2.34, 0.997, "2.3(1.0)"),
        (-0.001, 0.5, "0.00(50)"),
    ],
)
def test_an_estimate_has_two_digits_of_its_error(value, error, expected):
    assert estimate({"value": value, "error": error})[0] == expected


def test_other_cells():
    assert estimate({"value": 0.25, "error": 0.0125, "shortfall": 4}, 24)[0] == "6.00(30) †"
    assert published({"value": 7.8, "error": 0.9})[0] == "7.8(9)"
    assert published({"value": 4.403, "error": 0.01})[0] == "4.403(10)"
    assert two_digits(15432)[0] == "15000"


def test_a_table_is_written_between_its_marks():
    page, changes = refreshed(EMPTY_PAGE, table(0.3, 0.087))
    rows = "| c_2 | Pull |\n| --- | --- |\n| 0.300(87) | 3.4 |"
    assert page == f"Before\n\n<!-- generated: c2 -->\n\n{rows}\n\n<!-- end -->\n\nAfter\n"
    assert len(changes) == 1


def test_the_last_bits_do_not_matter_even_at_a_rounding_boundary():
    draw = random.Random(1)
    for _ in range(500):
        value, error = draw.randrange(-999, 999) / 100 + 0.005, draw.choice([0.0995, 0.125, 0.995, 0.25, 9.95])
        page, _ = refreshed(EMPTY_PAGE, table(value + 1e-9, error + 1e-9))
        assert refreshed(page, table(value - 1e-9, error - 1e-9)) == (page, [])


def test_a_change_of_one_last_digit_or_of_the_rows_is_found():
    page, _ = refreshed(EMPTY_PAGE, table(0.3, 0.087))
    rows = table(0.3, 0.087)["c2"]
    for changed in (table(0.301, 0.087), table(0.3, 0.088), {"c2": rows * 2}, {"c2": []}):
        assert len(refreshed(page, changed)[1]) == 1


@pytest.mark.parametrize(
    "page", ["<!-- generated: c2 -->\n| 1 |\n", "<!-- generated: c2 -->\n" + EMPTY_PAGE, EMPTY_PAGE.replace("c2", "c3")]
)
def test_a_broken_mark_or_an_unknown_name_is_refused(page):
    with pytest.raises(ValueError, match="table"):
        names_in(page, known={"c2"})
