"""Lattice QCD at finite temperature and density. docs/programming.md is the manual of this module."""

import os

# A long spin at OpenMP's barriers makes work on busy cores ten times slower. libgomp reads this when it is loaded.
if "OMP_WAIT_POLICY" not in os.environ:
    os.environ.setdefault("GOMP_SPINCOUNT", "20000")

from fugacity._core import ComputationError, InputError, data_directory, version
from fugacity._engine import Engine, Quarks, Tier, Traces, Trajectory, gamma_matrices
from fugacity._jobs import analyze, command, eos, extrapolate, generate, measure, read_gauge_field, report, run, status
from fugacity._records import Estimate, Record
from fugacity._results import Covariance, Ensemble, Results

__version__ = version()
__all__ = [
    "ComputationError",
    "Covariance",
    "Engine",
    "Ensemble",
    "Estimate",
    "InputError",
    "Quarks",
    "Record",
    "Results",
    "Tier",
    "Traces",
    "Trajectory",
    "analyze",
    "command",
    "data_directory",
    "eos",
    "extrapolate",
    "gamma_matrices",
    "generate",
    "measure",
    "read_gauge_field",
    "report",
    "run",
    "status",
]
