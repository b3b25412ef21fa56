"""Probabilistic fire engineering: how likely is failure, how sure are we, and what drives it?"""

from typing import TYPE_CHECKING

from fireodds.base.errors import FireoddsError, InputError
from fireodds.base.lazy import lazy_getattr
from fireodds.base.version import __version__

if TYPE_CHECKING:
    from fireodds.runs.interface import audit, calibrate, load_study, open_result, run, summarize
    from fireodds.runs.questions import sensitivity, size
    from fireodds.study.study import Study

__all__ = [
    "FireoddsError",
    "InputError",
    "Study",
    "__version__",
    "audit",
    "calibrate",
    "load_study",
    "open_result",
    "run",
    "sensitivity",
    "size",
    "summarize",
]

__getattr__ = lazy_getattr(
    __name__,
    {
        "runs.interface": "audit calibrate load_study open_result run summarize",
        "runs.questions": "sensitivity size",
        "study.study": "Study",
    },
    "models",
    "samplers",
)
