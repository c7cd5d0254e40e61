"""Columns that set our results beside those of Ejiri et al., arXiv:0909.2121."""

from .cells import Json, Row, Table, estimate, flagged, number, published, text

COEFFICIENTS = ("2c_2", "24c_4", "2c_2^I", "24c_4^I")


def place(ensemble: Json) -> Row:
    temperature = ensemble["t_over_tpc"]
    return {"β": number(ensemble["beta"], 2), "T/T_pc": number(temperature and temperature["value"], 2)}


def comparison(ensemble: Json, quantity: str) -> Json | None:
    return next((own for own in ensemble["paper"] if own["quantity"] == quantity), None)


def beside_paper(ensemble: Json, quantity: str, title: str, ours: Json | None = None, with_paper: bool = True) -> Row:
    """Our value, the paper's and the pull. If the paper has no such value, `ours` stands alone."""
    found = comparison(ensemble, quantity) or {"value": ours, "paper": None, "pull": None, "remark": ""}
    row = {title: flagged(estimate(found["value"]), found["remark"])}
    if with_paper:
        row[f"Paper#{title}"] = published(found["paper"])
    return row | {f"Pull#{title}": number(found["pull"], 1)}


def pull_summaries(results: Json, of_coefficients: bool) -> Table:
    """The statistics of the pulls, either of the Taylor coefficients or of the screening fits."""
    table = []
    for pulls in results.get("paper", {}).get("pulls", []):
        quantity = pulls["quantity"]
        if (quantity in ("Table IV", *COEFFICIENTS)) != of_coefficients:
            continue
        name = "All four" if quantity == "Table IV" else quantity if of_coefficients else f"`{quantity}`"
        table.append(
            {
                "Quantity": text(name),
                "Pulls": text(pulls["count"]),
                "Mean": number(pulls["mean"], 2),
                "Root mean square": number(pulls["rms"], 2),
                "Largest": number(pulls["largest"], 1),
                "Beyond 3": text(pulls["beyond_3"]),
            }
        )
    return table
