"""The cache of compiled kernels, as fresh processes find it. They work on copies of the tests' own cache."""

import json
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from solver.model.problem import Problem
from solver.run import compiled, kernel_cache
from solver.solve import solve

PACKAGE = "published.pitakaso"
# Two lots, in periods 1 and 3, cost 2 x 100 + 10 + 10. One costs 100 + 10 + 180 + 30, and any three at least 300.
SOLVE = """
from solver.model.problem import Problem
from solver.solve import solve
problem = Problem.build(["A"], range(4), demand=[[10, 10, 90, 10]], setup_cost=100, holding_cost=1)
result = solve(problem, "mlls", "wagner-whitin", iterations=1)
answer = result.cost.total, result.warnings
"""


@pytest.fixture
def cache(tmp_path):
    for package in compiled._packages():
        shutil.copytree(kernel_cache.folder(package), tmp_path / kernel_cache.folder(package).name)
    return tmp_path


def folder_in(cache):
    return cache / kernel_cache.folder(PACKAGE).name


def fresh(cache, script, **environment):
    """The script's `answer`."""
    script = f"from solver.run import compiled, kernel_cache\n{script}\nimport json; print(json.dumps(answer))"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)} | environment
    root = Path(__file__).parents[3]
    return json.loads(subprocess.check_output([sys.executable, "-c", script], cwd=root, env=environment))


def test_a_compile_that_is_interrupted_leaves_the_cache_cold(cache):
    shutil.rmtree(folder_in(cache))
    script = f"""
import signal
from numba.core import event

class CtrlC(event.RecordingListener):
    def on_start(self, _):
        signal.default_int_handler(signal.SIGINT, None)

event.register("numba:compile", CtrlC())
try:
    compiled.compile_all()
except KeyboardInterrupt:
    answer = kernel_cache.is_marked("{PACKAGE}")
"""
    assert fresh(cache, script) is False


def test_a_damaged_cache_is_said_and_mended(cache):
    for file in folder_in(cache).rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:100])
    cost, (warning,) = fresh(cache, SOLVE)
    assert cost == 220 and "compiling" in warning
    assert fresh(cache, SOLVE) == [220, []]


@pytest.mark.parametrize(("lost", "environment"), [("*.nbc", {}), ("nothing", {"NUMBA_CPU_NAME": "generic"})])
def test_a_cache_without_code_for_this_processor_is_not_trusted(cache, lost, environment):
    for file in folder_in(cache).rglob(lost):
        file.unlink()
    script = f"answer = compiled.is_warm('{PACKAGE}'), kernel_cache.is_marked('{PACKAGE}')"
    assert fresh(cache, script, **environment) == [False, False]


def test_the_cache_serves_under_another_host_name(cache):
    script = (
        "import platform; platform.node = lambda: 'other'\nanswer = list(map(compiled.is_warm, compiled._packages()))"
    )
    assert set(fresh(cache, script)) == {True}


def test_a_compiler_that_fails_is_reported_and_the_run_compiles_for_itself(cache):
    (folder_in(cache) / "compiled").unlink()
    (cache / "sitecustomize.py").write_text("import sys\nif '-m' in sys.orig_argv: sys.modules['numba'] = None")
    cost, warnings = fresh(cache, SOLVE, PYTHONPATH=str(cache))
    assert cost == 220
    assert "could not compile" in warnings[-1] and "numba" in warnings[-1]


def test_a_cache_folder_that_cannot_be_written_to_is_said(tmp_path):
    (tmp_path / "file").touch()
    excuse = fresh(tmp_path / "file" / "cache", "answer = compiled._excuse()", TMPDIR=str(tmp_path))
    assert "cannot write" in excuse and "NUMBA_CACHE_DIR" in excuse


def test_the_compiler_leaves_standard_input_free_and_ends_with_its_parent():
    script = """
import sys, threading
from solver.run import compiled
compiled._end_with_parent()
print(repr(sys.stdin.read()), flush=True)
threading.Event().wait()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[3], **pipes) as child:
        assert child.stdout.readline().strip() == b"''"
        assert child.poll() is None
    assert child.returncode == 0


def test_a_run_whose_time_runs_out_while_loading_says_so(monkeypatch):
    loaded = threading.Event()
    monkeypatch.setattr(kernel_cache, "load", lambda _: loaded.wait())
    problem = Problem.build(["A"], range(4), demand=10, setup_cost=100, holding_cost=1)

    def use_up_the_time(result):
        if result.step == compiled.LOADING:
            monkeypatch.setattr("solver.run.search.Search.remaining", 0.0)

    try:
        result = solve(problem, "mlls", "wagner-whitin", iterations=1, on_progress=use_up_the_time)
    finally:
        loaded.set()
    assert "time ran out" in result.warnings[0]
