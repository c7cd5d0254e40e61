"""The tables of the smaller sets of shipped measurements, and that of the free gas."""

import math

from .cells import Json, Table, estimate, flagged, number, published, text, two_digits
from .comparisons import COEFFICIENTS, beside_paper, place
from .program import Program, entry, read_csv


def imaginary_mu(program: Program) -> Table:
    results = program.run("analyze", "imaginary_mu")
    return [
        place(entry(results["ensembles"], beta=own["beta"], imaginary_mu=0))
        | {
            "Coefficient": text(own["quantity"]),
            "All θ": flagged(estimate(own["value"] | {"error": own["total_error"]}), own["remark"]),
            "μ = 0 alone": estimate(own["at_zero"]),
            "Paper": published(own["paper"]),
            "Pull": number(own["pull"], 1),
        }
        for own in results["continuation"]["coefficients"]
        if own["quantity"] in ("2c_2", "24c_4", "720c_6")
    ]


def _papers_transition(program: Program, beta: float) -> dict[str, Json]:
    """The estimates in the row of the paper's Table II with N_t = 4 and this β."""
    rows = read_csv(program.data / "paper/paper_transition.csv")
    row = next(own for own in rows if own["nt"] == "4" and float(own["beta"]) == beta)
    return {key: {"value": float(row[key]), "error": float(row[f"{key}_err"])} for key in row if row.get(f"{key}_err")}


def cold_ensemble(program: Program) -> Table:
    (ensemble,) = program.run("analyze", "cold")["ensembles"]
    paper = _papers_transition(program, ensemble["beta"])
    # The paper gives lengths in units of T_pc = 1/(4a).
    paper["r0_over_a"] = {key: 4 * own for key, own in paper["tpc_r0"].items()}
    value, error = paper["tpc_over_sqrt_sigma"]["value"], paper["tpc_over_sqrt_sigma"]["error"]
    paper["sqrt_sigma_a"] = {"value": 1 / (4 * value), "error": error / (4 * value**2)}

    fits = ensemble["mesons"]["fits"] + ensemble["potential"]["results"] + ensemble["flow"]["results"]
    table = []
    for key in ("mps_a", "mv_a", "mps_over_mv", "mq_awi_a", "r0_over_a", "sqrt_sigma_a", "t0_over_a2", "w0_over_a"):
        fit = entry(fits, quantity=key)
        ours = fit["value"]
        row = {
            "Quantity": text(f"`{key}`"),
            "Ours": flagged(estimate(ours), fit["remark"]),
            "Systematic": two_digits(fit["systematic"]) if fit["systematic"] else text(""),
        }
        if theirs := paper.get(key):
            pull = (ours["value"] - theirs["value"]) / math.hypot(ours["error"], theirs["error"])
            row |= {"Paper": estimate(theirs), "Pull": number(pull, 1)}
        table.append(row)
    return table


def small_scale(program: Program) -> Table:
    (ours,) = program.run("scale", "tc", "small_scale")["scale"]["transition_line"]
    titles = {"kt": "K_t", "mps_over_mv": "m_PS/m_V", "tpc_over_mv": "T_pc/m_V", "kc": "K_c"}
    sources = {"These ensembles": ours, "The paper, on larger lattices": _papers_transition(program, ours["beta"])}
    return [
        {"Source": text(name)} | {title: estimate(source[key]) for key, title in titles.items()}
        for name, source in sources.items()
    ]


def free_gas_limit(program: Program) -> Table:
    limits = program.run("extrapolate", "--free-gas", "12,16,20,24,32")["limits"]
    table = []
    for quantity in ("pressure", "c2", "c4"):
        coarsest, limit = (entry(limits, quantity=quantity, nt=nt, aspect_ratio=None) for nt in (12, None))
        table.append(
            {
                "Quantity": text(f"`{quantity}`"),
                "At N_t = 12": number(coarsest["value"]["value"], 4),
                "Limit": estimate(limit["value"]),
                "Known": number(limit["known"], 6),
            }
        )
    return table


def _tutorial_results(program: Program) -> Json:
    return program.run("analyze", "tutorial", "--mu", "0.5")


def tutorial(program: Program) -> Table:
    return [
        place(own) | {"Polyakov loop": estimate(own["polyakov"][0])} | beside_paper(own, "2c_2", "2c_2")
        for own in _tutorial_results(program)["ensembles"]
    ]


def tutorial_summary(program: Program) -> Table:
    results = _tutorial_results(program)
    pulls = [row["pull"] for own in results["ensembles"] for row in own["paper"] if row["quantity"] in COEFFICIENTS]
    (peak,) = results["transitions"]
    return [
        {
            "Pulls": text(len(pulls)),
            "Root mean square": number(math.sqrt(sum(pull**2 for pull in pulls) / len(pulls)), 2),
            "Largest": number(max(pulls, key=abs), 1),
            "β at the peak of χ_L": flagged(estimate(peak["position"]), peak["remark"]),
        }
    ]
