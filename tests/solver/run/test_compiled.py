"""The cache of compiled kernels, as fresh processes find it. They work on copies of the tests' own cache."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from solver.methods import METHODS, Method
from solver.model.problem import Problem
from solver.run import compiled, kernel_cache
from solver.solve import solve

PACKAGE = "published.pitakaso"
# Two lots, in periods 1 and 3, cost 2 x 100 + 10 + 10. One costs 100 + 10 + 180 + 30, and any three at least 300.
FOUR_WEEKS = Problem.build(
    ["A"],
    range(4),
    ["M"],
    demand=[[10, 10, 90, 10]],
    setup_cost=100,
    holding_cost=1,
    unit_time=1,
    capacity=200,
    max_overtime=0,
)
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


def test_a_damaged_cache_is_mended_while_the_run_waits(cache):
    for file in folder_in(cache).rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:100])
    assert fresh(cache, SOLVE) == [220, []]
    assert fresh(cache, f"answer = compiled.is_warm('{PACKAGE}')")


def test_compiling_ahead_serves_an_installation_behind_a_link(cache):
    link = cache / "link"
    try:
        link.symlink_to(Path(__file__).parents[3], target_is_directory=True)
    except OSError:
        pytest.skip("links are not allowed here")
    script = """
from solver.run import compiled
compiled._packages = lambda: ["published.kimms"]
assert compiled.compile_with_progress() == "" and compiled.is_warm("published.kimms")
assert compiled.compile_with_progress() == ""
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(link)}
    done = subprocess.run([sys.executable, "-c", script], cwd=cache, env=environment, capture_output=True, check=True)
    assert done.stderr.count(b"Compiling") == 1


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
from solver.run import compiler
compiler._end_with_parent()
print(repr(sys.stdin.read()), flush=True)
threading.Event().wait()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[3], **pipes) as child:
        assert child.stdout.readline().strip() == b"''"
        assert child.poll() is None
    assert child.returncode == 0


@pytest.fixture
def hours_pass(monkeypatch):
    """A function that moves the clock an hour on."""
    real, skipped = time.perf_counter, []
    monkeypatch.setattr(time, "perf_counter", lambda: real() + sum(skipped))
    return lambda: skipped.append(3600)


@pytest.fixture
def cold(monkeypatch):
    """Nothing is compiled until this list is emptied."""
    pending, marked, load = [True], kernel_cache.is_marked, kernel_cache.load
    monkeypatch.setattr(kernel_cache, "is_marked", lambda package: not pending and marked(package))
    monkeypatch.setattr(kernel_cache, "load", lambda package: not pending and load(package))
    monkeypatch.setattr(compiled, "warm_up", lambda outlive: None)
    return pending


def test_loading_does_not_use_up_the_time(monkeypatch, hours_pass):
    load_kernels, load_method, slow = kernel_cache.load, Method.load, [hours_pass]
    monkeypatch.setattr(kernel_cache, "load", lambda package: (slow and slow.pop()()) or load_kernels(package))
    monkeypatch.setattr(Method, "load", lambda method: hours_pass() or load_method(method))
    result = solve(FOUR_WEEKS, "mlls", "wagner-whitin", 60)
    assert (result.cost.total, result.warnings, slow) == (220, (), []) and result.seconds < 60


@pytest.mark.parametrize(
    ("options", "waits"),
    [({}, True), ({"time_limit": 60}, False), ({"time_limit": 60, "wait_for_compiler": True}, True)],
)
def test_only_a_run_with_a_time_limit_does_not_wait_for_the_compiler(cold, hours_pass, options, waits):
    def watch(result):
        if result.step.startswith(compiled.COMPILING) and cold:
            assert result.cost.total == 400
            hours_pass()
            cold.clear()

    result = solve(FOUR_WEEKS, "mlls", "wagner-whitin", on_progress=watch, **options)
    assert result.cost.total == (220 if waits else 400)
    assert ["much dearer" in warning for warning in result.warnings] == ([] if waits else [True, False])


def test_a_run_that_is_stopped_while_it_waits_says_that_the_method_never_ran(cold):
    seen = []
    result = solve(FOUR_WEEKS, "mlls", "ant-system", on_progress=seen.append, stop=lambda: "0 of 1" in seen[-1].step)
    assert result.cost.total == 400 and "stopped before the method 'Ant system'" in result.warnings[0]


@pytest.mark.parametrize("method", [name for name in METHODS if name != "lot-for-lot"])
def test_a_method_that_had_no_time_says_so(method):
    result = solve(FOUR_WEEKS, "plsp" if METHODS[method].kind == "bound" else "mlclsp", method, 1e-9)
    assert len(result.history) == 1
    assert f"time ran out before the method '{METHODS[method].title}'" in result.warnings[-1]
