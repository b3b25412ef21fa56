"""The kinds of study, by the section that marks each. A kind is imported only when a study needs it."""

from importlib import import_module
from typing import Any

from fireodds.base.model import Model

KINDS = {
    "fire": "fireodds.models.structure.model",
    "brigade": "fireodds.models.brigade.model",
    "site": "fireodds.models.site.model",
}


def kind_of_study(section: str) -> Model[Any]:
    return import_module(KINDS[section]).MODEL
