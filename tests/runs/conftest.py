import re

import pytest

import fireodds
from fireodds.examples import example_text


@pytest.fixture(scope="session")
def long_study(tmp_path_factory):
    """A correlated study of 12 blocks in three hypercubes."""
    text = re.sub(r"(?m)^times = .*", "", example_text("hotel-room")).replace("# correlation", "correlation")
    path = tmp_path_factory.mktemp("study") / "long.toml"
    path.write_text(
        text.replace("100_000", "3_000_000").replace("temperature = 500", "temperature = 400"), encoding="utf-8"
    )
    return path


@pytest.fixture(scope="session")
def expected(long_study):
    return fireodds.run(long_study, workers=1)
