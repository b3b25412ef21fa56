"""Writes the pages that come from the code. Run it with `python -m docs.generate`."""

import inspect
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import typer

from docs.markdown import table
from docs.python_reference import python
from fireodds import validation, verification
from fireodds.base.inputs import Catalogue, Choice, Declaration, Flag, Numbers, Quantity, Section, Variants
from fireodds.base.table_keys import Setting
from fireodds.cli import app
from fireodds.models.kinds import KINDS, kind_of_study
from fireodds.reports import wording
from fireodds.reports.chapters import evidence
from fireodds.reports.figures import style
from fireodds.samplers.distributions import OWN_UNIT
from fireodds.study.building.schedule import SCHEDULE
from fireodds.study.building.sections import offered
from fireodds.study.formulas.binding import VARIABLES
from fireodds.study.loading import KEEP, PROJECT, TITLE
from fireodds.study.reader import distributions_of
from fireodds.study.sections.risk import RISK
from fireodds.study.sections.sampling import Sampling
from fireodds.validation.comparison import ALL, INSIDE, OUTSIDE, Validation
from fireodds.validation.figure import plot_validation
from fireodds.validation.text import KEY, tables
from fireodds.verification.case import TRUST
from fireodds.verification.text import verification_rows

FOLDER = Path(__file__).parent
_GENERATED = "<!-- Written by docs/generate.py. -->"


def _row(key: Declaration) -> list[str]:
    values = "text"
    if isinstance(key, Quantity | Numbers):
        values = ("list, " if isinstance(key, Numbers) else "") + key.limits.describe()
        values += f"; valid {key.valid.describe()}" if isinstance(key, Quantity) and key.valid else ""
    elif isinstance(key, Catalogue):
        values = f"{len(key.options)} names"
    elif isinstance(key, Choice):
        values = ("list of " if key.many else "") + ", ".join(f"`{option}`" for option in key.options)
    elif isinstance(key, Setting):
        values = "see [tables](tables.md)"
    elif isinstance(key, Flag):
        values = "`true`, `false`"
    default = key.default if key.default is not None else "optional" if key.optional else "**required**"
    default = ", ".join(f"{item:g}" for item in default) if isinstance(default, tuple) else default
    unit = getattr(key, "unit", "1")
    unless = f", without {' or '.join(f'`{name}`' for name in key.replaced_by)}" if key.replaced_by else ""
    return [
        f"`{key.name}`",
        key.meaning,
        "" if unit == "1" else unit,
        values,
        (str(default).lower() if isinstance(default, bool) else wording.number(default, 6)) + unless,
    ]


def _keys(keys: Iterable[Declaration]) -> list[str]:
    plain = [_row(key) for key in keys if not isinstance(key, Section | Variants)]
    return [table(["Key", "Meaning", "Unit", "Values", "Default"], plain)] if plain else []


def _sections(section: Declaration, path: str, seen: dict[Any, str], note: str = "") -> Iterator[str]:
    """Keys that several variants share are listed under the first."""
    if not isinstance(section, Section | Variants):
        return
    path = f"{path}.{section.name}".lstrip(".")
    header = f"`[[{path}]]`" if section.repeated else f"`[{path}]`"
    for option in section.options if isinstance(section, Variants) else [section]:
        chosen = f' `{section.selector} = "{option.name}"`' if isinstance(section, Variants) else ""
        yield f"### {header}{chosen}{note}"
        yield f"{option.meaning}.{' This is the default.' * (option.name == section.default)}"
        if option.keys and seen.setdefault(option.keys, chosen) != chosen:
            yield f"The keys are those of{seen[option.keys]}."
            continue
        yield from _keys(option.keys)
        for inner in option.keys:
            if isinstance(inner, Variants) and seen.setdefault(inner, chosen) != chosen:
                yield f"Its `{inner.name}` is as for{seen[inner]}."
            else:
                yield from _sections(inner, path, seen, f", of `{option.name}`" if chosen else note)


def study_keys() -> Iterator[str]:
    yield "# Study keys"
    yield (
        "Values outside a key's range are refused; those outside its valid range are computed and marked. [The "
        "study file](study-file.md) explains distributions and sweeps."
    )
    yield "## Every study"
    yield from _keys([TITLE])
    yield "### `[sampling]`"
    fields = Sampling.model_fields.items()
    defaults = {
        "samples": "100,000; 100 for a site; 10,000 with target_cov",
        "method": "`lhs`; or `monte-carlo`, `sobol`, `subset`",
        "centred": "false",
    }
    yield table(
        ["Key", "Meaning", "Default"],
        [[f"`{name}`", field.description or "", defaults.get(name, "optional")] for name, field in fields],
    )
    yield "### `[design_values]`"
    yield "A number for any random input, under its full key. They make the Eurocode's design case."
    yield from ("### `[variables]`", f"{VARIABLES.meaning}.", "### `[options.NAME]`")
    yield "Any keys that the option changes, and under `remove` a list of those that it does without."
    for section in (PROJECT, SCHEDULE, RISK):
        yield from _sections(section, "", {})
    yield from _sections(Section("output", "What the result holds", (KEEP,)), "", {})
    yield "## Distributions"
    for option in distributions_of(Quantity("the input", "the input", OWN_UNIT), "").options:
        yield from (f'### `distribution = "{option.name}"`', f"{option.meaning}.", *_keys(option.keys))
    for kind in KINDS:
        model, seen = kind_of_study(kind), {}
        yield f"## A {kind} study"
        for section in (
            *model.sections,
            *offered(model),
            *([Section("output", "Further keys", model.output_keys)] if model.output_keys else []),
        ):
            yield from _sections(section, "", seen)


def _commands(group: Any, path: str) -> Iterator[str]:
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from _commands(command, f"{path} {name}")
            continue
        arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
        yield f"## `{' '.join([path, name, *(argument.metavar for argument in arguments)])}`"
        yield inspect.cleandoc(command.help)
        shown = [parameter for parameter in command.params if not parameter.hidden]
        names = [[*parameter.opts * (parameter not in arguments), parameter.metavar or ""] for parameter in shown]
        if shown:
            yield table(
                ["", "Meaning"],
                [[f"`{' '.join(words).strip()}`", p.help or ""] for words, p in zip(names, shown, strict=True)],
            )


def commands() -> Iterator[str]:
    yield "# Commands"
    yield (
        "Figures go to standard output, and with `--json` nothing else does; progress and errors go to standard "
        "error. The exit status is 0, 2 for bad input, 130 when interrupted, and 1 otherwise."
    )
    yield from _commands(typer.main.get_command(app), "fireodds")


def verification_page() -> Iterator[str]:
    cases = verification.verify()["cases"]
    (header, *rows), sources = verification_rows(cases)
    yield "# Verification"
    yield (
        f"`fireodds verify` runs these {len(cases)} cases through your own installation, and exits with 1 on a "
        f"miss. Of several values, the one nearest to a miss is shown; `--json` gives them all."
    )
    yield table(["Trust", "The reference is"], TRUST.items())
    for subject in dict.fromkeys(case["subject"] for case in cases):
        yield f"## {subject.capitalize()}"
        yield table(header, [row for row, case in zip(rows, cases, strict=True) if case["subject"] == subject])
    yield "## Sources"
    yield "\n".join(f"- {source}" for source in sources)


def validation_page() -> Iterator[str]:
    outcome = validation.validate()
    yield "# Validation"
    yield (
        "[Verification](verification.md) shows that fireodds computes its formulas. This page shows how near those "
        f"come to measurements. `fireodds validate` repeats it on your machine, and `--json` gives every test. {KEY}"
    )
    yield "![Predicted against measured, for each model and quantity](figures/validation.png)"
    for subject in validation.SUBJECTS:
        yield f"## {subject.capitalize()}"
        for header, *rows in tables([one for one in outcome["comparisons"] if one["subject"] == subject]):
            yield table(header, rows)
        yield "\n".join(f"- {finding}" for finding in import_module(f"fireodds.validation.{subject}").FINDINGS)
    yield "## Who measured them"
    yield "The records of fires and members are published by NIST, in firemodels/exp."
    yield table(["Series", "Credit"], outcome["credits"].items())


def record_text(outcome: Validation) -> str:
    """What a report says of its models' record against measurements."""
    lines = ["# Predicted over measured. Written by docs/generate.py.", "model,quantity,tests,count,mean,cov"]
    for one in (one for one in outcome["comparisons"] if "," not in one["model"]):
        by_range = (
            {INSIDE: "inside Annex A's range", OUTSIDE: "outside it"} if one["subject"] == "fires" else {ALL: ALL}
        )
        for group, name in by_range.items():
            found = one["groups"][group]
            mean, cov = (found["geometric_mean"], None) if one["subject"] == "clouds" else (found["bias"], found["cov"])
            lines.append(
                f"{one['model']},{one['quantity']},{name},{found['count']},{mean:.2f},{f'{cov:.2f}' if cov else ''}"
            )
    return "\n".join(lines) + "\n"


RECORD = evidence.DATA.path / "record.csv"
PAGES = {
    "reference/study-keys.md": study_keys,
    "reference/commands.md": commands,
    "reference/python.md": python,
    "verification.md": verification_page,
    "validation.md": validation_page,
}


def text_of(page: str) -> str:
    return "\n\n".join([_GENERATED, *PAGES[page]()]) + "\n"


if __name__ == "__main__":
    for page in PAGES:
        (FOLDER / page).write_text(text_of(page), encoding="utf-8")
    RECORD.write_text(record_text(outcome := validation.validate()), encoding="utf-8")
    style.save(plot_validation(outcome), FOLDER / "figures" / "validation.png")
