import inspect
import re
import shlex
import shutil
from pathlib import Path

import pytest

import lotwise
from lotwise.cli import run

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def beside_the_samples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def examples(name, language):
    blocks = re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)
    assert blocks
    return "".join(blocks)


def test_python_examples():
    exec(examples("python.md", "python"), {})
    assert Path("plan.xlsx").exists()


def test_command_line_examples():
    for line in examples("command-line.md", "sh").splitlines():
        assert run(shlex.split(line)[1:]) == 0, line


def test_the_public_surface_is_the_documented_one():
    assert set(re.findall(r"^\| `lotwise\.(\w+)", page("python.md"), re.MULTILINE)) == set(lotwise.__all__)
    assert all(callable(getattr(lotwise, name)) for name in lotwise.__all__)
    assert not [name for name in inspect.signature(lotwise.solve).parameters if f"`{name}`" not in page("python.md")]


@pytest.mark.parametrize("command", [[], ["solve"], ["sweep"], ["simulate"]])
def test_every_flag_is_documented(capsys, command):
    assert run([*command, "--help"]) == 0
    flags = set(re.findall(r"^  (--[a-z-]+)", capsys.readouterr().out, re.MULTILINE))
    assert flags and not [flag for flag in flags if f"`{flag}" not in page("command-line.md")]
