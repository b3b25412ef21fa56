"""The JSON Schema of a study file, for editors. It covers keys and ranges; `fireodds check` covers the rest."""

import math
from collections.abc import Mapping
from typing import TypeAlias

from fireodds.base.inputs import (
    Catalogue,
    Choice,
    Declaration,
    Flag,
    Numbers,
    Quantity,
    Range,
    Section,
    Text,
    Variants,
    with_unit,
)
from fireodds.base.table_keys import Setting
from fireodds.models.kinds import KINDS, kind_of_study
from fireodds.study.loading import declarations
from fireodds.study.reader import distributions_of
from fireodds.study.sections.sampling import Sampling

# It is only ever written, so nothing need be known of its values.
Schema: TypeAlias = dict[str, object]

_STEPS: Schema = {"$ref": "#/definitions/steps"}
_WITH_UNIT: Schema = {"type": "string", "pattern": r"^\s*[-+]?[0-9.]+([eE][-+]?[0-9]+)?\s*[^0-9.,\s]"}
# These keys tell which kind of table it is.
_TELLING = ("model", "distribution", "sweep", "formula")


def study_schema() -> Schema:
    properties: Schema = {
        "sampling": Sampling.model_json_schema(),
        "design_values": {"type": "object", "description": "design values by key"},
    }
    # The fire study comes last, because its [output] has the most keys.
    for kind in reversed(KINDS):
        properties |= {key.name: _schema(key) for key in declarations(kind_of_study(kind))}
    steps = _table(
        {name: {"anyOf": [{"type": "number"}, _WITH_UNIT]} for name in ("start", "stop", "step")},
        ["start", "stop", "step"],
    )
    free = {name: {"type": "object"} for name in ("tables", "options", "schedule", "variables")}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "fireodds study",
        # A schedule or the options may give what the study itself leaves out.
        "if": {"anyOf": [{"required": ["schedule"]}, {"required": ["options"]}]},
        "else": {"properties": properties},
        **_table({name: _without_required(own) for name, own in properties.items()} | free, []),
        "oneOf": [{"required": [kind]} for kind in KINDS],
        "definitions": {"steps": steps, "distribution": _schema(distributions_of(Quantity("", "the input", ""), ""))},
    }


def _without_required(schema: object) -> object:
    if isinstance(schema, dict):
        return {
            name: [key for key in own if key in _TELLING] if name == "required" else _without_required(own)
            for name, own in schema.items()
        }
    return list(map(_without_required, schema)) if isinstance(schema, list) else schema


def _schema(key: Declaration) -> Schema:
    meaning = key.meaning + (f", in{unit}" if (unit := with_unit("", getattr(key, "unit", ""))) else "")
    default = {} if key.default is None or isinstance(key, Variants) else {"default": key.default}
    body = _body(key)
    if getattr(key, "repeated", False) or getattr(key, "many", False):
        body = {"anyOf": [{"type": "array", "items": body}, body]}
    return {"description": meaning, **default, **body}


def _body(key: Declaration) -> Schema:
    match key:
        case Quantity():
            number = _number(key.limits) | ({"multipleOf": 1} if key.whole else {})
            return {
                "anyOf": [
                    number,
                    _WITH_UNIT,
                    _table({"formula": {"type": "string"}}, ["formula"]),
                    _sweep({"anyOf": [number, _WITH_UNIT]}, _STEPS),
                    *([{"$ref": "#/definitions/distribution"}] if key.random else []),
                ]
            }
        case Numbers():
            return {
                "anyOf": [
                    {"type": "array", "items": {"anyOf": [_number(key.limits), _WITH_UNIT]}},
                    _number(key.limits),
                    _STEPS,
                ]
            }
        case Choice():
            word: Schema = {"type": "string"} if isinstance(key, Catalogue) else {"enum": list(key.options)}
            return {"anyOf": [word, _sweep(word)]} if key.sweepable and not key.many else word
        case Section():
            return _table(
                {inner.name: _schema(inner) for inner in key.keys},
                [inner.name for inner in key.keys if _is_required(inner)],
            )
        case Variants():
            return {
                "anyOf": [
                    _body(option.but(keys=(_selector(key, option), *option.keys))) | {"title": option.name}
                    for option in key.options
                ]
            }
        case Setting():
            return {"type": list(key.forms)}
        case Flag():
            return {"type": "boolean"}
    return {
        "type": ["string", "integer"]
        if isinstance(key, Text) and key.name in ("time_column", "sheet", "rows", "revision", "reference")
        else "string"
    }


def _selector(variants: Variants, option: Section) -> Choice:
    alike = tuple(other.name for other in variants.options if other.keys == option.keys)
    return Choice(variants.selector, option.meaning, alike, optional=option.name == variants.default)


def _is_required(key: Declaration) -> bool:
    if key.optional or key.replaced_by or key.default is not None:
        return False
    return not isinstance(key, Section) or key.repeated or any(map(_is_required, key.keys))


def _number(limits: Range) -> Schema:
    bounds = {"exclusiveMinimum" if limits.above else "minimum": limits.lower, "maximum": limits.upper}
    return {"type": "number", **{name: bound for name, bound in bounds.items() if math.isfinite(bound)}}


def _sweep(item: Schema, *others: Schema) -> Schema:
    return _table({"sweep": {"anyOf": [{"type": "array", "items": item}, *others]}}, ["sweep"])


def _table(properties: Mapping[str, object], required: list[str]) -> Schema:
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}
