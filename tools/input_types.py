"""Writes the types of each model's inputs from its declarations, so that mypy catches a misspelt key.

Run it with `python -m tools.input_types` after changing a key. A table whose keys depend on a choice gets the keys of
all its options.
"""

import keyword
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from fireodds.base.inputs import Choice, Declaration, Flag, Numbers, Quantity, Section, Variants
from fireodds.base.table_keys import Column, Setting, Table
from fireodds.models.kinds import KINDS, kind_of_study
from fireodds.study.loading import declarations
from fireodds.study.sections.risk import RISK

ROOT = Path(__file__).parent.parent
_HEAD = '''"""The types of {subject}. Written by tools/input_types.py from the declarations of the keys."""

from typing import TypedDict

{imports}
'''


def _name(*words: str) -> str:
    return "".join(part.capitalize() for word in words for part in word.split("_")) + "Inputs"


def _inner(key: Declaration) -> list[Declaration]:
    if isinstance(key, Variants):
        return [key.choice, *(inner for option in key.options for inner in option.keys)]
    return list(key.columns if isinstance(key, Table) else key.keys if isinstance(key, Section) else ())


def _plain_type(key: Declaration) -> str:
    match key:
        case Quantity():
            return "Real"
        case Numbers():
            return "tuple[float, ...]"
        case Column():
            return "Array"
        case Setting():
            return "object"
        case Flag():
            return "bool"
        case Choice(many=True):
            return "tuple[str, ...]"
    return "tuple[str, ...]" if getattr(key, "many", False) else "str"


def _classes(name: str, keys: Iterable[Declaration], extra: dict[str, str]) -> Iterator[str]:
    """The class of these keys, after those of the tables within it."""
    by_name: dict[str, list[Declaration]] = {}
    for key in keys:
        by_name.setdefault(key.name, []).append(key)
    fields = {}
    for field, alike in by_name.items():
        if field in extra:
            continue
        if inner := [one for key in alike for one in _inner(key)]:
            repeated = getattr(alike[0], "repeated", False)
            own = _name(re.sub("(?<=ch)es$|s$", "", field.replace("ies", "y")) if repeated else field)
            own = name.replace("Inputs", "Columns") if isinstance(alike[0], Table) else own
            yield from _classes(own, inner, {})
            fields[field] = f"list[{own}]" if repeated else own
        else:
            (fields[field],) = {_plain_type(key) for key in alike}
    fields |= extra
    if all(field.isidentifier() and not keyword.iskeyword(field) for field in fields):
        yield f"class {name}(TypedDict, total=False):\n" + "".join(
            f"    {key}: {kind}\n" for key, kind in fields.items()
        )
    else:
        listed = ", ".join(f'"{key}": {kind}' for key, kind in fields.items())
        yield f'{name} = TypedDict("{name}", {{{listed},}}, total=False)\n'


def _module(subject: str, classes: Iterable[str]) -> str:
    body = "\n\n".join(dict.fromkeys(classes))
    imports = [
        f"from fireodds.base.arrays import {', '.join(name for name in ('Array', 'Real') if f': {name}' in body)}"
    ]
    if "risk: RiskInputs" in body:
        imports.append("from fireodds.reliability.inputs import RiskInputs")
    text = _HEAD.format(subject=subject, imports="\n".join(imports)) + "\n\n" + body
    command = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(ROOT / "inputs.py")]
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True).stdout


def modules() -> dict[Path, str]:
    found = {ROOT / "fireodds/reliability/inputs.py": _module("`[risk]`", _classes(_name("risk"), RISK.keys, {}))}
    for kind, module in KINDS.items():
        extra = {"risk": "RiskInputs", "nominal": "dict[str, Real]"}
        classes = _classes(_name(kind, "study"), declarations(kind_of_study(kind)), extra)
        found[ROOT.joinpath(*module.split(".")[:-1], "inputs.py")] = _module(f"a {kind} study's inputs", classes)
    return found


if __name__ == "__main__":
    for path, text in modules().items():
        path.write_text(text, encoding="utf-8")
