"""The generated tables of the manual, by the names in their marks."""

from collections.abc import Callable

from . import integral_method, small_sets, table_iv, windows
from .cells import Table
from .program import Program

TABLES: dict[str, Callable[[Program], Table]] = {
    "windows-ensembles": windows.ensembles,
    "windows-coefficients": windows.coefficients,
    "windows-isospin": windows.isospin_coefficients,
    "windows-summary": windows.pulls,
    "windows-errors": windows.errors,
    "windows-ratios": windows.ratios,
    "windows-resummation": windows.resummation,
    "windows-debye": windows.debye_masses,
    "windows-other-gains": windows.other_gains,
    "two-flavour-lines": integral_method.two_flavour_lines,
    "two-flavour-eos": integral_method.two_flavour_points,
    "two-flavour-density": integral_method.two_flavour_density,
    "quenched-lines": integral_method.quenched_lines,
    "quenched-eos": integral_method.quenched_points,
    "table-iv": table_iv.coefficients,
    "table-iv-pulls": table_iv.pulls,
    "table-iv-screening": table_iv.screening,
    "table-iv-screening-pulls": table_iv.screening_pulls,
    "table-iv-chains": table_iv.chains,
    "imaginary-mu": small_sets.imaginary_mu,
    "cold-ensemble": small_sets.cold_ensemble,
    "small-scale": small_sets.small_scale,
    "free-gas-limit": small_sets.free_gas_limit,
    "tutorial": small_sets.tutorial,
    "tutorial-summary": small_sets.tutorial_summary,
}
