"""Every public function explains itself in NumPy's form, and its example gives what it says."""

import doctest
import inspect
import re

import pytest

from docs.python_reference import public_members, sections_of
from fireodds.examples import example_text, example_titles

FUNCTIONS = {name: member for name, member in public_members() if inspect.isfunction(member) or "Protection" in name}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_names_every_parameter_the_result_and_the_source(name):
    sections = sections_of(FUNCTIONS[name])
    headings = re.findall(r"(?m)^\**(\w[\w, ]*?)(?: : .*)?$", sections["Parameters"])
    assert ", ".join(headings).split(", ") == list(inspect.signature(FUNCTIONS[name]).parameters)
    assert "Returns" in sections or inspect.isclass(FUNCTIONS[name])
    assert "References" in sections or not name.startswith("fireodds.models")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstrings_example_gives_what_it_says(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in example_titles():
        (tmp_path / f"{example}.toml").write_text(example_text(example), encoding="utf-8")
    example = doctest.DocTestParser().get_doctest(sections_of(FUNCTIONS[name])["Examples"], {}, name, None, 0)
    assert any(line.want for line in example.examples)
    assert doctest.DocTestRunner().run(example).failed == 0
