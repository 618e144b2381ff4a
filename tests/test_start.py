"""start.py in a scratch folder, with real environments and a package that needs no network."""

import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest


def require(folder, version):
    info = f"part-{version}.dist-info"
    wheel = folder.parent / f"part-{version}-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr("part.py", f"print('part {version}')")
        archive.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: part\nVersion: {version}\n")
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        archive.writestr(f"{info}/RECORD", "")
    (folder / "requirements.txt").write_text(f"--no-index\n{wheel.as_uri()}\n")


def start(folder):
    """What the program printed, whether an environment was made, and whether anything was installed."""
    done = subprocess.run([sys.executable, folder / "start.py"], capture_output=True, text=True)
    return done.stdout.strip(), "Making" in done.stderr, "Installing" in done.stderr


def names_in(folder):
    return runpy.run_path(str(folder / "start.py"))


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "first"
    folder.mkdir()
    shutil.copy(Path(__file__).parents[1] / "start.py", folder)
    (folder / "lotwise.py").write_text("import part")
    require(folder, 1)
    assert start(folder) == ("part 1", True, True)
    return folder


def test_an_environment_is_kept_and_brought_up_to_date(folder):
    assert start(folder) == ("part 1", False, False)
    (folder / "requirements.txt").write_text("--no-index\npart>=2\n")
    assert start(folder) == ("", False, True)
    require(folder, 2)
    assert start(folder) == ("part 2", False, True)
    subprocess.run([names_in(folder)["PYTHON"], "-m", "pip", "uninstall", "--yes", "part"], check=True)
    assert start(folder) == ("part 2", False, True)


def test_a_moved_environment_or_one_of_another_python_is_stale(folder, monkeypatch):
    names = names_in(folder)
    assert names["is_sound"]()
    with monkeypatch.context() as other:
        other.setattr(sys, "base_prefix", str(folder))
        assert not names["is_sound"]()
    moved = folder.rename(folder.with_name("second"))
    assert not names_in(moved)["is_sound"]()
    moved.rename(folder)
    python = Path(names["PYTHON"])
    python.unlink()
    assert not names["is_sound"]()
    python.write_bytes(b"made on another system")
    assert start(folder) == ("part 1", True, True)


def test_an_installation_that_was_cut_short_is_done_again(folder, monkeypatch):
    def cut_short(*_, **__):
        next(folder.glob(".venv/**/site-packages/part.py")).unlink()
        raise KeyboardInterrupt

    require(folder, 2)
    monkeypatch.setattr(subprocess, "call", cut_short)
    with pytest.raises(KeyboardInterrupt):
        names_in(folder)["install"]("requirements.txt")
    require(folder, 1)
    assert start(folder) == ("part 1", True, True)
