"""The tables of data/measurements/table_iv, which repeats all ensembles of the paper's Table IV."""

from .cells import Json, Row, Table, estimate, number, text
from .comparisons import COEFFICIENTS, beside_paper, comparison, pull_summaries
from .program import Program, entry


def _results(program: Program) -> Json:
    return program.run("analyze", "table_iv", "--mu", "0.5")


def _ensembles(program: Program) -> list[tuple[Row, Json]]:
    """Line by line as in the paper, each with the first columns of its row."""
    ensembles = sorted(_results(program)["ensembles"], key=lambda own: (own["line"], own["beta"]))
    return [({"β": number(own["beta"], 2), "K": number(own["kappa"], 6)}, own) for own in ensembles]


def _comparisons(program: Program, titles: dict[str, str]) -> Table:
    table = []
    for row, own in _ensembles(program):
        if all(comparison(own, quantity) for quantity in titles):
            for quantity, title in titles.items():
                row |= beside_paper(own, quantity, title, with_paper=False)
            table.append(row)
    return table


def coefficients(program: Program) -> Table:
    return _comparisons(program, {name: name for name in COEFFICIENTS})


def screening(program: Program) -> Table:
    return _comparisons(program, {"alpha1 sextet": "α_1", "alpha2 sextet": "α_2", "mD2 sextet": "m_D,2/T"})


def pulls(program: Program) -> Table:
    results = _results(program)
    costs = [entry(results["paper"]["cost"], quantity=name) for name in ("Table IV", *COEFFICIENTS)]
    return [
        row
        | {
            "CPU hours spent": number(cost["hours"], 0),
            "CPU hours for the paper's errors": number(cost["hours_for_paper_errors"], 0),
        }
        for row, cost in zip(pull_summaries(results, of_coefficients=True), costs, strict=True)
    ]


def screening_pulls(program: Program) -> Table:
    return pull_summaries(_results(program), of_coefficients=False)


def chains(program: Program) -> Table:
    by_kappa = {float(chain["kappa"]): chain for chain in program.report_table("table_iv", "chains")}
    table = []
    for row, own in _ensembles(program):
        chain = by_kappa[own["kappa"]]
        row |= {
            "Trajectories": text(chain["trajectories"]),
            "Measured": text(own["configurations"]),
            "Steps": text(chain["steps"]),
            "Shifts": text(len(chain["hasenbusch"].split())),
            "Accepted, %": number(100 * float(chain["acceptance"]), 0),
            "Spikes": text(chain["spikes"]),
        }
        for key, title in (("exp_minus_dH", "⟨exp(-ΔH)⟩"), ("plaquette", "Plaquette")):
            row[title] = estimate({"value": float(chain[key]), "error": float(chain[f"{key}_error"])})
        table.append(row)
    return table
