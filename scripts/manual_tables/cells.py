"""The text of the numbers in a table.

The last bits of a result depend on the compiler and the processor, so a number next to a rounding boundary may come out
on either side of it. A cell therefore holds the text to print, and then the texts that so small a change could give.
"""

import math
import re
from collections.abc import Iterable
from typing import Any

Json = dict[str, Any]
Cell = tuple[str, ...]
Row = dict[str, Cell]  # By the titles of the columns. What follows a # in a title only tells equal titles apart.
Table = list[Row]

SLACK_IN_ERRORS = 0.002
SLACK_IN_LAST_DIGITS = 0.05
SIGNS = (0, -1, 1)
FLAG = " †"


def text(content: object) -> Cell:
    return (str(content),)


def codes(names: Iterable[str]) -> Cell:
    return text(", ".join(f"`{name}`" for name in sorted(set(names))))


def lattice(extents: str) -> Cell:
    """16x16x16x4 as 16³×4."""
    x, y, z, t = extents.split("x")
    if not x == y == z:
        return text(extents.replace("x", "×"))
    return text(f"{x}⁴" if x == t else f"{x}³×{t}")


def _rounded(value: float, decimals: int) -> str:
    """Negative `decimals` round to tens, hundreds and so on. Adding 0 removes the sign of -0."""
    return f"{round(value, decimals) + 0.0:.{max(decimals, 0)}f}"


def _decimals_for_two_digits(value: float) -> int:
    return 1 - math.floor(math.log10(abs(float(f"{value:.1e}"))))


def number(value: float | None, decimals: int) -> Cell:
    if value is None:
        return text("")
    return tuple(_rounded(value + sign * SLACK_IN_LAST_DIGITS * 10.0**-decimals, decimals) for sign in SIGNS)


def two_digits(value: float) -> Cell:
    if value == 0:
        return text(0)
    nearby = (value * (1 + sign * SLACK_IN_ERRORS) for sign in SIGNS)
    return tuple(_rounded(own, _decimals_for_two_digits(own)) for own in nearby)


def _with_error(value: float, error: float) -> str:
    """Two digits of the error, as in 0.300(87), 1.8(1.1) and -80(490)."""
    decimals = _decimals_for_two_digits(error)
    digits = _rounded(error, decimals) if decimals <= 1 else _rounded(error * 10**decimals, 0)
    return f"{_rounded(value, decimals)}({digits})"


def flagged(cell: Cell, reason: object) -> Cell:
    """Marks the cell if there is a reason, such as a remark or a list of flags."""
    return tuple(own + FLAG for own in cell) if reason and cell[0] and not cell[0].endswith(FLAG) else cell


def estimate(found: Json | None, factor: float = 1) -> Cell:
    """An estimate of the program's JSON times `factor`. It is marked if it has a doubt or its chains are too short."""
    if found is None or found["value"] is None:
        return text("")
    value, error = factor * found["value"], factor * (found["error"] or 0)
    cell = (
        tuple(
            _with_error(value + shift * SLACK_IN_ERRORS * error, error * (1 + growth * SLACK_IN_ERRORS))
            for shift in SIGNS
            for growth in SIGNS
        )
        if error > 0
        else number(value, 3)
    )
    return flagged(cell, found.get("shortfall") or found.get("doubts"))


def published(found: Json | None) -> Cell:
    """A published estimate, which may have only one digit of its error: 7.8(9), and not 7.80(90)."""
    return text(re.sub(r"(\.\d+)0\((\d)0\)", r"\1(\2)", estimate(found)[0]))
