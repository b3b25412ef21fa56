"""A result's answer in a sentence or two."""

from fireodds.base.inputs import with_unit
from fireodds.reports import wording
from fireodds.reports.view import View
from fireodds.reports.wording import Entry

_VERDICTS = {"met": "is met", "not met": "is not met", "undecided": "is undecided, because the interval straddles it"}


def answer(view: View) -> str:
    summary, case = view.summary, view.case
    sentences = [_of_failure(summary, case) if case["failure_probability"] else _of_outputs(summary, case)]
    if (cells := len(summary["cases"])) > 1:
        where = wording.parameters(case, summary["units"])
        sentences[0] = f"In the worst of {cells:,} cells ({where}), {sentences[0][0].lower()}{sentences[0][1:]}"
        if case.get("risk", {}).get("verdict"):
            sentences.append(
                f"The target is met in {sum(one['risk']['verdict'] == 'met' for one in summary['cases']):,} "
                f"of the cells."
            )
    return " ".join(sentences)


def _of_failure(summary: Entry, case: Entry) -> str:
    if not summary["random_inputs"]:
        when = case["outputs"].get("time_to_failure", {}).get("mean")
        outcome = (
            "is not reached"
            if not case["failures"]
            else "is reached" + ("" if when is None else f" after {when:.0f} min")
        )
        return f"The limit state {outcome}. Nothing is random, so this is one calculation and not a probability."
    sentence = " ".join(
        filter(
            None,
            (
                "The failure probability",
                summary["condition"],
                f"is {wording.probability(case['failure_probability'])}.",
            ),
        )
    )
    if not (risk := case.get("risk")):
        return f"{sentence} The study sets no target."
    verdict = (
        f", so the target {wording.target(risk)} {_VERDICTS[risk['verdict']]}"
        if risk["verdict"]
        else "; the study sets no target"
    )
    return (
        f"{sentence} With the chance of a fire, it is {wording.probability(wording.lifetime(risk))} in "
        f"{risk['years']:g} years{verdict}."
    )


def _of_outputs(summary: Entry, case: Entry) -> str:
    clauses = []
    for name in summary["leading_outputs"] or list(case["outputs"])[:2]:
        found, unit = case["outputs"][name], summary["units"][name].replace("1/year", "a year")
        mean, high = (
            with_unit(wording.number(value, 3), unit) for value in (found["mean"], found["quantiles"]["0.95"])
        )
        clauses.append(
            f"{wording.label(name)} {mean}" + (f" on average ({high} at the 95 % fractile)" if found["sd"] != 0 else "")
        )
    clauses += [f"{name.lower()} {shares}" for name, shares in wording.shares(case)]
    return f"The study gives: {'; '.join(clauses)}."
