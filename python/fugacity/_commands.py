"""The subcommands as functions. A keyword is an option's name, with `_` for `-`."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fugacity import _core
from fugacity._records import Record
from fugacity._results import Results

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

FilePath = str | os.PathLike[str]


def _text(value: object, separator: str = ",") -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return separator.join(f"{key}={item}" for key, item in value.items())
    if isinstance(value, Iterable):
        return separator.join(_text(item) for item in value) or "[]"
    return str(value).lower()


def _json_of(words: Iterable[object], options: Mapping[str, object]) -> dict[str, Any]:
    flags = [
        f"--{name.replace('_', '-')}={_text(value, 'x' if name == 'lattice' else ',')}"
        for name, value in options.items()
        if value is not None
    ]
    result: dict[str, Any] = json.loads(_core.run_command([os.fsencode(_text(word)) for word in (*words, *flags)]))
    return result


def _paths(*paths: FilePath) -> list[str]:
    """So that none is taken for an option."""
    names = [os.fspath(path) for path in paths]
    return [os.path.join(".", name) if name.startswith("-") else name for name in names]


def command(*words: object, **options: object) -> Record:
    """Any subcommand's JSON, as in command("scale", "tc", directory)."""
    return Record(_json_of(words, options))


def run(file: FilePath | None = None, *, output: FilePath, **settings: object) -> Results:
    """Generate, measure and analyse. The settings override those of the run file, or stand in for one."""
    with tempfile.NamedTemporaryFile(suffix=".toml") as empty:
        words = ["run", *_paths(empty.name if file is None else file)]
        return Results(_json_of(words, {"output": output, "samples": True, **settings}))


def generate(*, output: FilePath, **settings: object) -> Record:
    """Make gauge fields by hybrid Monte Carlo."""
    return command("generate", output=output, **settings)


def measure(*fields: FilePath, output: FilePath, **settings: object) -> Record:
    """Measure on gauge files, and on those in directories."""
    return command("measure", *_paths(*fields), output=output, **settings)


def analyze(*measurements: FilePath, **options: object) -> Results:
    """Compute results from measurement files, packs and directories."""
    return Results(_json_of(["analyze", *_paths(*measurements)], {"samples": True, **options}))


def report(*measurements: FilePath, output: FilePath, **options: object) -> Record:
    """Write the results as an HTML page with figures and tables."""
    return command("report", *_paths(*measurements), output=output, **options)


def read_gauge_field(file: FilePath, lattice: str | Sequence[int] | None = None) -> NDArray[np.complex128]:
    """The verified links as U[t, z, y, x, mu, row, column], with mu = 0 for x and 3 for t.

    `lattice` is needed only for a file that does not state its extents.
    """
    import numpy as np

    return np.asarray(_core.read_links(file, None if lattice is None else _text(lattice, "x")))
