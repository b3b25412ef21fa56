"""Published cases, run through the public interface."""

from importlib import import_module
from typing import Any

from fireodds.base.plain_json import strict

_SUBJECTS = ("fires", "members", "reliability", "statistics", "brigade", "site")


def verify() -> dict[str, Any]:
    """Every case's reference, result and verdict, as strict JSON."""
    cases = [
        {"subject": subject, **case.verify()}
        for subject in _SUBJECTS
        for case in import_module(f"{__name__}.{subject}").CASES
    ]
    return strict({"passed": all(case["passed"] for case in cases), "cases": cases})
