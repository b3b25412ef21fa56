"""The errors that fireodds raises on purpose."""

import difflib
from collections.abc import Iterable


class FireoddsError(Exception):
    """Work could not be done; the message says why."""


class InputError(FireoddsError, ValueError):
    """A study, table or argument is wrong; the message names it and says how to mend it."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """What to tell someone who wrote `word` where only the `known` words make sense."""
    known = list(known)
    close = difflib.get_close_matches(word.lower(), known, n=1) or [name for name in known if word.lower() in name]
    if close:
        return f"did you mean {close[0]!r}?"
    return f"choose from {', '.join(known)}" if known else "there is nothing to choose from"


def byte_size(count: float) -> str:
    units = ["kB", "MB", "GB", "TB", "PB"]
    power = max((place for place in range(len(units)) if count >= 1000 ** (place + 1)), default=0)
    return f"{count / 1000 ** (power + 1):.3g} {units[power]}"
