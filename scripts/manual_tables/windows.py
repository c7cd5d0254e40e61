"""The tables of data/measurements/windows, for whichever ensembles lie there."""

import math

from .cells import Cell, Json, Row, Table, codes, estimate, flagged, lattice, number, text, two_digits
from .comparisons import beside_paper, comparison, place, pull_summaries
from .program import Program, entry

CHANNELS = ("singlet", "octet", "sextet", "antitriplet")
CONFINED_BELOW = 0.95  # T/T_pc


def results(program: Program) -> Json:
    # The JSON has each ensemble's CPU time only if there is a target error.
    return program.run("analyze", "windows", "--mu", "0.6,1,1.4", "--target-error", "c2=1")


def _scan(program: Program) -> list[tuple[Row, Json]]:
    """The ensembles with Taylor coefficients, each with the first columns of its row."""
    hot = sorted((own for own in results(program)["ensembles"] if own["order"] > 0), key=lambda own: own["beta"])
    several_lattices = len({own["lattice"] for own in hot}) > 1
    return [(place(own) | ({"Lattice": lattice(own["lattice"])} if several_lattices else {}), own) for own in hot]


def _coefficient(ensemble: Json, order: int, ending: str = "") -> Json | None:
    """n! c_n, if the ensemble reaches that order."""
    found = ensemble.get(f"c{order}{ending}")
    return found and found | {key: math.factorial(order) * found[key] for key in ("value", "error")}


def _gain(with_window: Json, whole_volume: Json) -> Cell:
    return two_digits((whole_volume["error"] / with_window["error"]) ** 2)


def ensembles(program: Program) -> Table:
    return [
        row
        | {
            "K": number(own["kappa"], 6),
            "Trajectories": text(own["trajectories"]),
            "Measured": text(own["configurations"]),
            "τ_int": number(own["tau_int"], 1),
            "Bins": text(own["bins"]),
            "ξ": number(own["correlation_length"], 2),
            "Too short": text(f"{own['shortfall']} times" if own["shortfall"] else ""),
        }
        for row, own in _scan(program)
    ]


def _coefficients(program: Program, key_ending: str, name_ending: str) -> Table:
    table = []
    for row, own in _scan(program):
        for order in (2, 4):
            name = f"{math.factorial(order)}c_{order}{name_ending}"
            row |= beside_paper(own, name, name, ours=_coefficient(own, order, key_ending))
        table.append(row | {f"720c_6{name_ending}": estimate(_coefficient(own, 6, key_ending))})
    return table


def coefficients(program: Program) -> Table:
    return _coefficients(program, "", "")


def isospin_coefficients(program: Program) -> Table:
    return _coefficients(program, "_isospin", "^I")


def pulls(program: Program) -> Table:
    return pull_summaries(results(program), of_coefficients=True)


def errors(program: Program) -> Table:
    table = []
    for row, own in _scan(program):
        windows = {n: own["windows"][f"c{n}"] for n in (2, 4, 6) if f"c{n}" in own["windows"]}
        if 4 not in windows:
            continue
        c4 = comparison(own, "24c_4")
        ratio = number(c4["value"]["error"] / c4["paper"]["error"] if c4 else None, 3)
        row |= {
            "Error of 24c_4 over the paper's": ratio,
            "24c_4, whole volume": estimate(windows[4]["whole_volume"], 24),
        }
        row |= {f"Gain in c_{n}": _gain(own[f"c{n}"], window["whole_volume"]) for n, window in windows.items()}
        table.append(row | {"Flags": codes(flag for window in windows.values() for flag in window["flags"])})
    return table


def ratios(program: Program) -> Table:
    table = []
    for row, own in _scan(program):
        for ratio in own["fluctuations"]["flagged_ratios"]:
            if ratio["quantity"] in ("chi4B_over_chi2B", "chi6B_over_chi2B"):
                row[f"χ_{ratio['quantity'][3]}^B/χ_2^B"] = flagged(estimate(ratio["value"]), ratio["flags"])
        for key, name in (("from_pressure", "p"), ("from_susceptibility", "χ")):
            for radius in own["radius"]:
                row[f"ρ_{radius['order']}^{name}"] = flagged(estimate(radius[key]), radius["flags"])
        table.append(row)
    return table


def resummation(program: Program) -> Table:
    """Δp/T⁴ by each method on the warmest ensemble that is safely confined, or on the longest of several such."""
    confined = [own for _, own in _scan(program) if own["t_over_tpc"] and own["t_over_tpc"]["value"] < CONFINED_BELOW]
    if not confined:
        return []
    own = max(confined, key=lambda candidate: (candidate["beta"], candidate["configurations"]))
    table = []
    for resummed in own["resummed"]:
        mu = resummed["mu_over_t"]
        methods = {
            "Resummed": resummed,
            "Taylor series": entry(own["taylor"], mu_over_t=mu),
            "Gaussian method, `unshifted`": entry(own["gaussian"], mu_over_t=mu)["unshifted"],
        }
        cells = {name: flagged(estimate(found["delta_p"]), found["flags"]) for name, found in methods.items()}
        table.append(place(own) | {"μ_q/T": number(mu, 1)} | cells)
    return table


def _screening_fit(ensemble: Json, channel: str, quantity: str) -> Json:
    return entry(ensemble["heavy_quarks"]["fits"], channel=channel, quantity=quantity)


def _with_screening_fits(program: Program) -> list[tuple[Row, Json]]:
    return [(row, own) for row, own in _scan(program) if own.get("heavy_quarks", {}).get("fits")]


def debye_masses(program: Program) -> Table:
    table = []
    for first_columns, own in _with_screening_fits(program):
        for channel in CHANNELS:
            row = first_columns | {"Channel": text(channel)}
            for quantity, title in (("mD2", "m_D,2/T"), ("mD2_alpha2_zero", "With α_2 = 0")):
                fit = _screening_fit(own, channel, quantity)
                row |= beside_paper(own, f"{quantity} {channel}", title, ours=fit["value"])
                row[title] = flagged(row[title], fit["remark"])
            table.append(row)
    return table


def other_gains(program: Program) -> Table:
    """Screening fits and the condensate with and without windows, each on the hottest ensemble that has them."""
    table = []

    def whole_volume(own: Json) -> Json:
        pack = f"windows/{own['lattice']}_b{own['beta']:g}_k{own['kappa']:g}.h5"
        return entry(program.run("analyze", pack, "--mu", "0.6", "--window", "off")["ensembles"], beta=own["beta"])

    def add(own: Json, name: str, windowed: Json, whole: Json) -> None:
        cells = {"With a window": estimate(windowed["value"]), "Whole volume": estimate(whole["value"])}
        marked = {
            key: flagged(cells[key], found.get("remark")) for key, found in zip(cells, (windowed, whole), strict=True)
        }
        table.append(place(own) | {"Result": text(name)} | marked | {"Gain": _gain(windowed["value"], whole["value"])})

    for _, own in _with_screening_fits(program)[-1:]:
        fits = [("singlet", "mD2"), *((channel, "mD2_alpha2_zero") for channel in CHANNELS), ("antitriplet", "alpha1")]
        for channel, quantity in fits:
            both = (_screening_fit(ensemble, channel, quantity) for ensemble in (own, whole_volume(own)))
            add(own, f"`{quantity}`, {channel}", *both)
    for own in [own for _, own in _scan(program) if own.get("condensate")][-1:]:
        for key in ("disconnected", "second_derivative"):
            both = ({"value": ensemble["condensate"][key]} for ensemble in (own, whole_volume(own)))
            add(own, f"`{key}` of the condensate", *both)
    return table
