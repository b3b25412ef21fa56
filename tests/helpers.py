"""What many tests do: run the command as a user would, and change a study."""

import contextlib
import copy
import glob
import json
import os
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest
import xarray

COMMAND = [sys.executable, "-m", "fireodds"]
HARD_CASES = Path(__file__).parent / "fixtures" / "hard-cases"


def command(*arguments, status=0, env=None, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, "PYTHONUTF8": "1", **(env or {})},
        timeout=300,
        **options,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done


def command_json(*arguments, **options):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(command(*arguments, "--json", **options).stdout, parse_constant=refuse)


def changed(study, changes):
    """A copy with the dotted keys of `changes` set; None removes a key."""
    study = copy.deepcopy(study)
    for key, value in changes.items():
        *sections, name = key.split(".")
        table = study
        for section in sections:
            table = table[int(section) - 1] if isinstance(table, list) else table.setdefault(section, {})
        if value is None:
            del table[name]
        else:
            table[name] = copy.deepcopy(value)
    return study


def hard_case(name, changes=None):
    """One of the studies that are easy to get wrong, as a dict."""
    text = (HARD_CASES / f"{name}.toml").read_text(encoding="utf-8")
    return changed(tomllib.loads(text.replace('file = "', f'file = "{HARD_CASES.as_posix()}/')), changes or {})


def normal(mean, sd, **bounds):
    return {"distribution": "normal", "mean": mean, "sd": sd, **bounds}


def uniform(lower, upper):
    return {"distribution": "uniform", "lower": lower, "upper": upper}


@contextlib.contextmanager
def started(*arguments, program=COMMAND, **options):
    """A process that is gone when the block ends."""
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | options
    with subprocess.Popen([*program, *map(str, arguments)], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)


def blocks_of(result):
    return sorted(result.parent.glob(f"{glob.escape(result.name)}.parts/*/block-*.npz"))


def assert_holds(path, expected):
    with xarray.open_dataset(path) as found:
        xarray.testing.assert_identical(found, expected)


def assert_contains(now, then, rel=1e-9):
    """A later summary may say more, but not less or otherwise."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_contains(now[key], value, rel)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_contains(*pair, rel)
    else:
        assert now == (pytest.approx(then, rel=rel, abs=1e-12) if isinstance(then, float) else then)
