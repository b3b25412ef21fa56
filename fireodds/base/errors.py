"""The errors that fireodds raises on purpose."""

import difflib
import re
from collections.abc import Iterable

_NEGATIONS = {"no", "non", "not", "un"}


class FireoddsError(Exception):
    """Work could not be done; the message says why."""


class InputError(FireoddsError, ValueError):
    """A study, table or argument is wrong; the message names it and says how to mend it."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """What to tell someone who wrote `word` where only the `known` words make sense."""
    known = list(known)
    if meant := misspelling_of(word, known):
        return f"did you mean {meant!r}?"
    return f"choose from {', '.join(known)}" if known else "there is nothing to choose from"


def misspelling_of(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is a slip for, or the only one that it is short for.

    A word that is merely like another may well mean something else: a concrete column is no concrete slab, unprotected
    steel is not protected steel, and RC4 is not RC3. Suggesting those would lead to a wrong answer.
    """
    parts = _parts(word)
    by_name = {name: _parts(name) for name in known}
    slips = [name for name, own in by_name.items() if _is_slip(parts, own)]
    if slips:
        return max(slips, key=lambda name: _likeness("".join(parts), "".join(by_name[name])))
    longer = [
        name
        for name, own in by_name.items()
        if parts and all(any(_is_slip([part], [other]) for other in own) for part in parts) and not _NEGATIONS & {*own}
    ]
    return longer[0] if len(longer) == 1 else None


def _parts(word: str) -> list[str]:
    return re.findall(r"[^\W_]+", word.lower())


def _likeness(first: str, second: str) -> float:
    return difflib.SequenceMatcher(None, first, second).ratio()


def _is_slip(written: list[str], known: list[str]) -> bool:
    first, second = "".join(written), "".join(known)
    if first == second:
        return True
    negated = any(first == negation + second or second == negation + first for negation in _NEGATIONS)
    if negated or re.sub(r"\D", "", first) != re.sub(r"\D", "", second):
        return False
    if len(written) == len(known) > 1:
        return all(_is_slip([part], [other]) for part, other in zip(written, known, strict=True))
    swapped = sorted(first) == sorted(second)
    return abs(len(first) - len(second)) <= 2 and _likeness(first, second) >= (0.75 if swapped else 0.82)


def byte_size(count: float) -> str:
    units = ["kB", "MB", "GB", "TB", "PB"]
    power = max((place for place in range(len(units)) if count >= 1000 ** (place + 1)), default=0)
    return f"{count / 1000 ** (power + 1):.3g} {units[power]}"
