"""Numbers and findings in words, the same in the terminal and on the page."""

import math
from typing import Any

from fireodds.base.inputs import with_unit

Entry = dict[str, Any]

_DESIGNS = {
    "lhs": "Latin hypercube sampling",
    "monte-carlo": "Monte Carlo sampling",
    "sobol": "Sobol' points with Owen's scrambling",
    "subset": "Subset simulation (Au and Beck, 2001), with a 95 % interval that allows for the chains' correlation",
}


def number(value: Any, digits: int = 4) -> str:
    if value is None:
        return "-"
    if isinstance(value, str):
        return value
    if value and 10**digits <= abs(value) < 1e7:
        return f"{value:,.0f}"
    return f"{value:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def amount(value: Any, unit: str) -> str:
    return with_unit(number(value, 6 if isinstance(value, float) and round(value, 3) == value else 4), unit)


def percent(share: float) -> str:
    return f"{100 * share:.3g} %"


def label(name: str) -> str:
    return name.replace("_", " ")


def probability(interval: Entry) -> str:
    if interval["estimate"] == 0:
        return f"below {number(interval['upper'], 2)} (no failures; upper end of the 95 % interval)"
    return (
        f"{number(interval['estimate'], 3)} (95 % interval {number(interval['lower'], 3)} to "
        f"{number(interval['upper'], 3)})"
    )


def index(interval: Entry) -> str:
    estimate, lower, upper = (interval[end] for end in ("estimate", "lower", "upper"))
    if upper is None or lower is None:
        bound = (
            "unknown"
            if lower is None and upper is None
            else f"above {lower:.2f}"
            if upper is None
            else f"below {upper:.2f}"
        )
        return bound if estimate is None else f"{estimate:.2f} ({bound})"
    return f"{estimate:.2f} ({lower:.2f} to {upper:.2f})"


def sampling(summary: Entry) -> str:
    cells = f" in each of {len(summary['cases']):,} cells" if len(summary["cases"]) > 1 else ""
    if not summary["random_inputs"]:
        return f"Nothing is random: one calculation{cells}"
    if summary["method"] == "subset":
        evaluations = sum(case["evaluations"] for case in summary["cases"])
        return (
            f"Subset simulation with {summary['samples']:,} samples a level{cells}, {evaluations:,} evaluations, "
            f"seed {summary['seed']}"
        )
    return (
        f"{summary['samples']:,} sample{'s' * (summary['samples'] != 1)}{cells}, {summary['method']}, seed "
        f"{summary['seed']}"
    )


def parameters(case: Entry, units: Entry) -> str:
    return ", ".join(f"{key} = {amount(value, units[key])}" for key, value in case["parameters"].items())


def findings(summary: Entry, case: Entry) -> list[tuple[str, str]]:
    """The answer for one cell, as labelled lines."""
    if case["failure_probability"] is None:
        return []
    if not summary["random_inputs"]:
        return [("Outcome", "fails" if case["failures"] else "does not fail")]
    name = " ".join(filter(None, ("Failure probability", summary["condition"])))
    lines = [(name, probability(case["failure_probability"])), ("Reliability index", index(case["reliability_index"]))]
    if (by_factors := case.get("design", {}).get("partial_factor_probability")) is not None:
        lines.append(("The same by the partial-factor format", number(by_factors, 3)))
    if precision := summary["precision"]:
        outcome = "reached" if precision["met"] else "not reached at the cap"
        lines.append(
            (
                "Coefficient of variation",
                f"{number(case['cov'], 2)}; the target of {precision['target_cov']:g} was {outcome}",
            )
        )
    return lines + (_risk(case["risk"]) if "risk" in case else [])


def lifetime(risk: Entry) -> Entry:
    return {
        "estimate": risk["failure_probability"],
        "lower": risk["failure_probability_lower"],
        "upper": risk["failure_probability_upper"],
    }


def target(risk: Entry) -> str:
    required = f"β = {risk['target']['reliability_index']:.2f} in {risk['years']:g} years"
    return f"{risk['target']['name']} ({required})" if risk["target"]["name"] else required


def _risk(risk: Entry) -> list[tuple[str, str]]:
    period, lines = f"in {risk['years']:g} years", []
    if tree := risk["event_tree"]:
        lines.append(
            (
                "What becomes of an ignition",
                ", ".join(f"{label(name)} {percent(share)}" for name, share in tree.items()),
            )
        )
    lines += [
        (f"Probability of a fully developed fire {period}", number(risk["fire_probability"], 3)),
        (f"Failure probability {period}", probability(lifetime(risk))),
        (f"Reliability index {period}", index(risk["reliability_index"])),
        ("Reliability index in one year", index(risk["yearly_reliability_index"])),
    ]
    return lines + ([(f"Target {target(risk)}", risk["verdict"])] if risk["target"] else [])


def driven_output(summary: Entry, case: Entry) -> str | None:
    varying = [name for name, found in case["rank_correlations"].items() if any(found.values())]
    return next((name for name in ("safety_margin", *summary["leading_outputs"], *varying) if name in varying), None)


def estimation(summary: Entry, case: Entry) -> list[str]:
    """The statistical methods behind a summary."""
    if not summary["random_inputs"]:
        return []
    methods = [f"{_DESIGNS[summary['method']]}, from Mersenne Twister streams through inverse distribution functions"]
    if case["failure_probability"] and summary["method"] != "subset":
        methods.append(
            "Two-sided 95 % interval by Clopper and Pearson. It covers sampling error alone, not that of the models"
        )
    if summary["fractile_error"]:
        methods.append(f"Fractiles from histograms, within {percent(summary['fractile_error'])}")
    if "risk" in case:
        methods.append(
            "Fires as a Poisson process; reliability index and reference periods by EN 1990:2002, Annexes B and C"
        )
    return methods


def driver_rows(summary: Entry, case: Entry) -> list[list[str]]:
    """The inputs by their rank correlation with the main output, with the header first; empty if nothing varies."""
    if (main := driven_output(summary, case)) is None:
        return []
    ranks = case["rank_correlations"]
    failing = case["failure_inputs"]
    rows = [["Input", f"rank correlation with {label(main)}", *["mean", "mean in failures"] * bool(failing)]]
    for key, value in sorted(ranks[main].items(), key=lambda item: -abs(item[1] or 0)):
        means = (
            [with_unit(number(failing[key][name]), summary["units"][key]) for name in ("mean_of_all", "mean")]
            if failing
            else []
        )
        rows.append([key, "-" if value is None else f"{value:+.2f}", *means])
    return rows


def output_rows(summary: Entry, case: Entry) -> list[list[str]]:
    """A table of the outputs, with its header first."""
    units, outputs = summary["units"], {name: found for name, found in case["outputs"].items() if found["count"]}
    names = {name: with_unit(label(name) + "," * (units[name] != "1"), units[name]) for name in outputs}
    if not summary["random_inputs"]:
        return [["Output", "value"], *([names[name], number(found["mean"])] for name, found in outputs.items())]
    levels = ("0.05", "0.5", "0.8", "0.95", "0.99")
    rows = [["Output", "mean", "sd", "min", *(percent(float(level)) for level in levels), "max"]]
    for name, found in outputs.items():
        values = [
            found["mean"],
            found["sd"],
            found["min"],
            *(found["quantiles"][level] for level in levels),
            found["max"],
        ]
        partly = (
            ""
            if math.isclose(found["count"] + (case["not_computed"] or 0), summary["samples"])
            else " (where it occurs)"
        )
        rows.append([names[name] + partly, *map(number, values)])
    return rows


def sweep_rows(summary: Entry, most: int) -> list[list[str]]:
    """A table with a row for each cell, and its header first."""
    cases, units, random = summary["cases"][:most], summary["units"], bool(summary["random_inputs"])
    columns = {key: [amount(case["parameters"][key], units[key]) for case in cases] for key in cases[0]["parameters"]}
    if cases[0]["failure_probability"] is not None:
        if random:
            columns["failure probability"] = [short(case["failure_probability"]) for case in cases]
            columns["reliability index"] = [index(case["reliability_index"]) for case in cases]
        else:
            columns["outcome"] = ["fails" if case["failures"] else "holds" for case in cases]
    if "risk" in cases[0] and random:
        columns["index over the period"] = [index(case["risk"]["reliability_index"]) for case in cases]
        if cases[0]["risk"]["target"]:
            columns["target"] = [case["risk"]["verdict"] for case in cases]
    for name in summary["leading_outputs"]:
        values = [case["outputs"][name]["quantiles"]["0.95"] for case in cases]
        columns[label(name) + ", 95 %" * random] = [with_unit(number(value), units[name]) for value in values]
    if "design" in cases[0] and cases[0]["design"]["failed"] is not None:
        columns["design case"] = ["fails" if case["design"]["failed"] else "holds" for case in cases]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def short(interval: Entry) -> str:
    if interval["estimate"] == 0:
        return f"below {number(interval['upper'], 2)}"
    return f"{number(interval['estimate'], 3)} ({number(interval['lower'], 2)} to {number(interval['upper'], 2)})"


def shares(case: Entry) -> list[tuple[str, str]]:
    return [
        (
            label(name).capitalize(),
            ", ".join(category + f" {percent(share)}" * (share < 1) for category, share in found.items() if share),
        )
        for name, found in case["shares"].items()
        if found.get("none") != 1
    ]


def design_rows(summary: Entry, case: Entry) -> list[list[str]]:
    """The deterministic calculation beside the samples, with its header first."""
    design, units = case["design"], summary["units"]
    outcome = "" if design["failed"] is None else ": fails" if design["failed"] else ": does not fail"
    rows = [[f"Eurocode design case{outcome}", "value", "samples worse"]]
    rows += [[key, amount(value, units[key]), ""] for key, value in design["inputs"].items()]
    for name, found in design["outputs"].items():
        if found["value"] is not None:
            worse = percent(found["share_worse"]) if "share_worse" in found else ""
            rows.append([label(name), with_unit(number(found["value"]), units[name]), worse])
    return rows


def verification_rows(cases: list[Entry]) -> tuple[list[list[str]], list[str]]:
    """A table of the cases with its header first, and the sources that it numbers."""
    sources = list(dict.fromkeys(case["source"] for case in cases))
    rows = [["Case", "reference", "result", "tolerance", "source", "trust", "verdict"]]
    for case in cases:
        values = [
            number(case["reference"], 7),
            number(case["result"], 6),
            with_unit(number(case["tolerance"], 2), case["unit"]),
        ]
        rows.append(
            [
                case["name"],
                *values,
                f"[{sources.index(case['source']) + 1}]",
                case["trust"],
                "ok" if case["passed"] else "MISSED",
            ]
        )
    return rows, [f"[{place}] {source}" for place, source in enumerate(sources, 1)]


def bottleneck_rows(summary: Entry, case: Entry) -> list[list[str]]:
    parts = case.get("bottlenecks", [])
    failing = summary["random_inputs"] and any(part["excess_in_failures"] for part in parts)
    rows = (
        [["Bottlenecks, the worst first", "mean", "share", *["longer in failures by"] * bool(failing)]] if parts else []
    )
    for part in parts:
        unit = summary["units"][part["name"]]
        excess = [with_unit(number(round(part["excess_in_failures"], 6), 3), unit)] if failing else []
        rows.append([label(part["name"]), with_unit(number(part["mean"]), unit), percent(part["share"] or 0), *excess])
    return rows


def listed_tables(summary: Entry, case: Entry) -> list[list[list[str]]]:
    """Each with its header first. The last dimension of several makes the columns."""
    tables = []
    for name, content in case.get("tables", {}).items():
        meaning, unit = summary["tables"][name], summary["units"][name]
        title, lines = with_unit(meaning[0].upper() + meaning[1:] + "," * (unit != "1"), unit), _lines(content)
        header = [title, *next(iter(lines.values()))]
        tables.append(
            [header, *([text, *(number(value, 3) for value in values.values())] for text, values in lines.items())]
        )
    return tables


def _lines(content: Entry) -> dict[str, Entry]:
    first = next(iter(content.values()))
    if not isinstance(first, dict):
        return {text: {"": value} for text, value in content.items()}
    if not isinstance(next(iter(first.values())), dict):
        return content
    return {f"{outer}, {inner}": values for outer, part in content.items() for inner, values in _lines(part).items()}
