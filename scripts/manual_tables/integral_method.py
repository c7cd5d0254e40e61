"""The equations of state of data/measurements/windows and data/measurements/quenched_eos."""

import math

from . import windows
from .cells import Cell, Json, Row, Table, codes, estimate, flagged, lattice, number, text
from .program import Program

MU_B_OVER_T = 1.8
TITLES = {"trace_anomaly": "(ε - 3p)/T⁴", "pressure": "p/T⁴", "energy": "ε/T⁴", "entropy": "s/T³", "n_B": "n_B/T³"}


def _two_flavours(program: Program) -> Json:
    """Without cold partners the analysis has no equation of state."""
    found: Json = windows.results(program).get("eos", {})
    return found


def _quenched(program: Program) -> Json:
    return program.run("eos", "quenched_eos")


def _lines(eos: Json) -> Table:
    table = []
    for line in eos.get("lines", []):
        points = [own for own in eos["points"] if own["line"] == line["line"]]
        cold = dict.fromkeys(lattice(own["cold_lattice"])[0] for own in points)
        table.append(
            {
                "Hot lattice": lattice(points[0]["lattice"]),
                "Cold lattices": text(", ".join(cold)),
                "Pairs": text(line["points"]),
                "Scale": codes([line["scale"]]),
                **({"β of the transition": estimate(line["critical_beta"])} if line["critical_beta"] else {}),
                "Doubts": codes(code for own in points for code in own["pressure"].get("doubts", [])),
            }
        )
    return table


def _without_doubts(found: Json | None) -> Cell:
    """The doubts of a line taint all its points, so they stand once, in the table of the lines."""
    return estimate(found and found | {"doubts": []})


def _state(point: Json, temperature_title: str) -> Row:
    row = {"β": text(f"{point['beta']:g}"), temperature_title: number((point["t_over_tpc"] or {}).get("value"), 2)}
    row |= {
        title: flagged(_without_doubts(point[key]), point["remark"]) for key, title in TITLES.items() if key in point
    }
    sound = text("") if point["sound_remark"] else _without_doubts(point["sound_speed_squared"])
    return row | {"c_s²": flagged(sound, point["remark"])}


def two_flavour_lines(program: Program) -> Table:
    return _lines(_two_flavours(program))


def two_flavour_points(program: Program) -> Table:
    return [_state(own, "T/T_pc") for own in _two_flavours(program).get("points", [])]


def two_flavour_density(program: Program) -> Table:
    states = _two_flavours(program).get("finite_density", [])
    return [_state(own, "T/T_pc") for own in states if math.isclose(own["mu_B_over_t"], MU_B_OVER_T)]


def quenched_lines(program: Program) -> Table:
    return _lines(_quenched(program))


def quenched_points(program: Program) -> Table:
    return [{"N_t": text(own["lattice"].split("x")[3])} | _state(own, "T/T_c") for own in _quenched(program)["points"]]
