"""The library's jobs. A keyword is an option's name, with `_` for `-`, and None stands for its default."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from fugacity import _core
from fugacity._options import option_text, option_texts
from fugacity._records import Record
from fugacity._results import Results

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

FilePath = str | os.PathLike[str]


def run(file: FilePath | None = None, *, output: FilePath, **settings: object) -> Results:
    """Generate, measure and analyse. The settings override those of the run file, or stand in for one."""
    return Results(_core.run(file, option_texts({"output": output, "samples": True, **settings})))


def generate(*, output: FilePath, **settings: object) -> Record:
    """Make gauge fields by hybrid Monte Carlo."""
    return Record(_core.generate(option_texts({"output": output, **settings})))


def measure(*fields: FilePath, output: FilePath, **settings: object) -> Record:
    """Measure on gauge files, and on those in directories."""
    return Record(_core.measure(fields, option_texts({"output": output, **settings})))


def analyze(*measurements: FilePath, **options: object) -> Results:
    """Compute results from measurement files, packs and directories."""
    return Results(_core.analyze(measurements, option_texts({"samples": True, **options})))


def eos(*measurements: FilePath, **options: object) -> Record:
    """The equation of state from hot and cold ensembles, or with path=True ln Z along a path."""
    return Record(_core.eos(measurements, option_texts(options)))


def report(*measurements: FilePath, output: FilePath | None = None, **options: object) -> Record:
    """Write the results as an HTML page with figures and tables. With list_figures=True, only name the figures."""
    return Record(_core.report(measurements, option_texts({"output": output, **options})))


def extrapolate(*inputs: FilePath, **options: object) -> Record:
    """Take the scans in measurements and tables to infinite volume and to the continuum."""
    return Record(_core.extrapolate(inputs, option_texts(options)))


def status(directory: FilePath) -> Record:
    """How far the job in this directory has come."""
    return Record(_core.status(directory))


def command(*words: object, **options: object) -> Record:
    """The JSON of any subcommand of the program, as in command("scale", "tc", directory)."""
    flags = [b"--%s=%s" % (name.replace("_", "-").encode(), text) for name, text in option_texts(options).items()]
    return Record(_core.run_command([*(os.fsencode(option_text(word)) for word in words), *flags]))


def read_gauge_field(file: FilePath, lattice: str | Sequence[int] | None = None) -> NDArray[np.complex128]:
    """The verified links as U[t, z, y, x, mu, row, column], with mu = 0 for x and 3 for t.

    `lattice` is needed only for a file that does not state its extents.
    """
    import numpy as np

    return np.asarray(_core.read_links(file, None if lattice is None else option_text(lattice, "x")))
