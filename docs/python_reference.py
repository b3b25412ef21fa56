"""The Python reference, from the NumPy-style docstrings of the public names."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import fireodds
from docs.markdown import table
from fireodds import models, samplers
from fireodds.reports import figures

MODULES = (fireodds, models, samplers, figures)

_RESULTS = [
    ("`Fire`", "`peak_temperature` in °C, `time_of_peak` in minutes, `temperature(times)`, and `until(duration)`"),
    ("`Heating`", "`peak` in °C, `time_of_peak` and `time_to_limit` in minutes, and `history` at the `times` given"),
    ("`Distribution`", "`ppf(probability)`, `cdf(value)` and `sf(value)`"),
]


def public_members(*modules: Any) -> Iterator[tuple[str, Any]]:
    for module in modules or MODULES:
        yield from ((f"{module.__name__}.{name}", getattr(module, name)) for name in module.__all__ if name[0] != "_")


def sections_of(member: Any) -> dict[str, str]:
    """The text under each heading of a docstring, with what comes before them under ""."""
    summary, *rest = re.split(r"\n\n(\w+)\n-+\n", inspect.getdoc(member) or "")
    return {"": summary, **dict(zip(rest[::2], rest[1::2], strict=True))}


def _unwrapped(text: str) -> str:
    return re.sub(r"(?<!\n)\n(?!\n) *", " ", text).strip()


def _entries(text: str) -> Iterator[tuple[str, str, str]]:
    """Each name with its type and its meaning. A result may have a type alone."""
    for heading, meaning in re.findall(r"(?m)^(\S.*)\n((?: +.*\n?)+)", text):
        name, _, kind = heading.partition(" : ")
        yield name, kind, _unwrapped(meaning)


def _signature(name: str, member: Any) -> str:
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(member).parameters.values()]
    return f"`{name}{inspect.Signature(parameters)}`"


def _member(name: str, member: Any) -> Iterator[str]:
    sections = sections_of(member)
    yield f"### `{name}`"
    if "Parameters" in sections:
        yield _signature(name, member)
    for heading, text in sections.items():
        if heading in ("Parameters", "Attributes"):
            yield table([heading[:-1], "Type", "Meaning"], ((f"`{n}`", *rest) for n, *rest in _entries(text)))
        elif heading in ("Returns", "Raises"):
            yield from (f"{heading} `{name}`. {meaning}" for name, _, meaning in _entries(text))
        elif heading == "Examples":
            yield f"```pycon\n{text}\n```"
        else:
            yield "Source: " * (heading == "References") + _unwrapped(text)


def python() -> Iterator[str]:
    yield "# Python"
    yield (
        "These names are public, and keep working in later versions. Everything else is internal. The examples that "
        "name a file, such as `hotel-room.toml`, use the one that `fireodds example hotel-room` writes."
    )
    yield table(["A function that returns", "Gives an object with"], _RESULTS)
    for module in MODULES:
        yield f"## `{module.__name__}`"
        yield inspect.getdoc(module) or ""
        for name, member in public_members(module):
            yield from _member(name.rpartition(".")[2], member)
