"""Finding the marked tables of a page, comparing them with the data, and writing them anew."""

import re
from collections.abc import Container, Mapping
from itertools import zip_longest

from .cells import Cell, Table, text

BLOCK = re.compile(r"^<!-- generated: (\S+) -->\n((?:(?!<!--).*\n)*)<!-- end -->$", re.MULTILINE)
OPENING = re.compile(r"^\s*<!--\s*generated", re.MULTILINE)
NO_DATA = "The shipped measurements hold no data for this table."


def names_in(page: str, known: Container[str]) -> list[str]:
    names = [block[1] for block in BLOCK.finditer(page)]
    if len(names) != len(OPENING.findall(page)):
        raise ValueError("a table must stand between the lines <!-- generated: NAME --> and <!-- end -->")
    for name in names:
        if name not in known:
            raise ValueError(f"there is no table named {name}")
    return names


def _grid(table: Table) -> list[list[Cell]]:
    titles = list(dict.fromkeys(title for row in table for title in row))
    header = [[text(title.partition("#")[0]) for title in titles], [text("---")] * len(titles)]
    return header + [[row.get(title, text("")) for title in titles] for row in table]


def _line(cells: list[Cell]) -> str:
    return "| " + " | ".join(cell[0] for cell in cells) + " |"


def _shows(line: str, cells: list[Cell]) -> bool:
    printed = [part.strip() for part in line.split("|")[1:-1]]
    return len(printed) == len(cells) and all(own in cell for own, cell in zip(printed, cells, strict=True))


def _first_difference(lines: list[str], table: Table) -> str | None:
    if not table:
        return None if lines == [NO_DATA] else "the data give no rows"
    for line, cells in zip_longest(lines, _grid(table)):
        if line is None or cells is None or not _shows(line, cells):
            return f"\n  the page has  {line or 'no row'}\n  the data give {_line(cells) if cells else 'no row'}"
    return None


def refreshed(page: str, tables: Mapping[str, Table]) -> tuple[str, list[str]]:
    """The page with those of its tables rewritten that differ from `tables`, and the first difference of each."""
    changes = []

    def replacement(block: re.Match[str]) -> str:
        name = block[1]
        if name not in tables:
            return block[0]
        difference = _first_difference([line for line in block[2].splitlines() if line], tables[name])
        if difference is None:
            return block[0]
        changes.append(f"the table {name} is out of date: {difference}")
        body = "\n".join(map(_line, _grid(tables[name]))) if tables[name] else NO_DATA
        return f"<!-- generated: {name} -->\n\n{body}\n\n<!-- end -->"

    return BLOCK.sub(replacement, page), changes
