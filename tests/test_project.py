"""The README and the pins say what the code does."""

import re
import tomllib
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from packaging.requirements import Requirement

import vemlib
from vemlib import cli

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_readme_example_and_its_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search("```python\n(.*?)```", README, re.DOTALL)[1], names)
    assert names["bounds"].lower[0] < 9.639723844022 < names["bounds"].upper[0]
    assert names["result"].spurious.tolist() == [False] * 3 + [True] * 3
    plt.close("all")
    assert cli.main(re.search("^vemlib (eig [^#]*)", README, re.MULTILINE)[1].split()) == 0
    assert "19.73" in capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.filterwarnings("error::UserWarning")
def test_the_examples_of_the_advice():
    page, names = (ROOT / "book" / "reference" / "advice.md").read_text(encoding="utf-8"), {}
    for code in re.findall("```python\n(.*?)```", page, re.DOTALL):
        exec(code, names)
    assert abs(vemlib.check(names["pencil"], names["modes"]).errors).max() < 1e-3


def test_the_readme_links_exist():
    for target in re.findall(r"\]\((?!http)([^#)]*)", README):
        assert (ROOT / target).exists(), target


def test_every_public_name_is_in_the_api_page():
    page = (ROOT / "book" / "reference" / "api.md").read_text(encoding="utf-8")
    assert set(re.findall(r"\| `vemlib\.(\w+)(?:\(\))?`", page)) == set(vemlib.__all__)


PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.mark.parametrize("group", ["dependencies", *PROJECT["optional-dependencies"]])
def test_the_pins_satisfy_pyproject(group):
    pins = dict(re.findall(r"^(\S+)==(\S+)", (ROOT / "constraints.txt").read_text(), re.MULTILINE))
    for wanted in map(Requirement, PROJECT.get(group) or PROJECT["optional-dependencies"][group]):
        assert wanted.name == "vemlib" or pins[wanted.name] in wanted.specifier
