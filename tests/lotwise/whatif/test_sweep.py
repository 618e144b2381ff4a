import io
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import psutil
import pytest

import lotwise
from lotwise.data.changes import LockLot, apply_changes
from lotwise.data.samples import SAMPLES
from lotwise.exports.comparison import export_sweep
from lotwise.reports.comparisons.curve import curve_sentence
from lotwise.runs import cluster
from lotwise.runs.pool import SweepError
from lotwise.whatif.sweep import sweep
from solver.model.problem import ProblemError
from solver.rules.evaluate import evaluate

ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(lotwise.__file__).parents[1])}
UNGUARDED_SCRIPT = """
import signal, sys, lotwise
from lotwise.whatif.sweep import sweep

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with Ctrl-C ignored
print("started", flush=True)
problem, told = lotwise.read(sys.argv[1]), []
def tell(points):
    told.append(told or print("running", flush=True))
points = sweep(problem, problem.resources[0], [90, 100, 110], time_limit=600, threads=2, on_progress=tell)
print([point.result.evaluation.feasible for point in points])
"""


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return outcome


def workers_of(pid):
    return [
        child for child in psutil.Process(pid).children() if alive(child) and "runs.processes" in str(child.cmdline())
    ]


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.fixture(scope="module")
def bicycles():
    return lotwise.read(SAMPLES[1].path, timetable="none")


def test_a_sweep_finds_the_costs_worked_out_by_hand_and_says_why_one_rises(press):
    points = sweep(press.replace(max_overtime=0), "Press", [150, 0, 50, 100, 200], method="exact", threads=2)
    assert [(percent, result.shortage, round(result.cost.total, 6)) for percent, result in points] == [
        (150, 0, 130), (0, 60, 0), (50, 0, 300), (100, 0, 210), (200, 0, 130),
    ]  # fmt: skip
    assert "at 50% costs more than the one at 0% because it is less short" in points[2].result.warnings[0]
    assert curve_sentence("Press", points) == (
        "At 0%, orders are late. Raising Press from 50% to 150% lowers the cost from 300 to 130. More than 150% of "
        "Press saves nothing. At 0% the plan costs less than at 50%, but delivers less."
    )
    assert not workers_of(os.getpid())
    export_sweep("Press", points, file := io.BytesIO())
    assert [cell.value for cell in openpyxl.load_workbook(file)["Sweep"]["A"]][1:] == [0, 50, 100, 150, 200]


def test_more_capacity_never_ranks_worse_however_short_the_searches(bicycles):
    points = sweep(bicycles, "Welding", range(70, 150, 10), "clspl", time_limit=0.1, threads=2)
    welding = bicycles.resources.index("Welding")
    for (_, smaller), (percent, larger) in zip(points, points[1:], strict=False):
        capacity = bicycles.capacity.copy()
        capacity[welding] = capacity[welding] * percent / 100
        evaluation = evaluate(bicycles.replace(capacity=capacity), "clspl", larger.plan)
        assert evaluation.feasible
        assert evaluation.rank == larger.evaluation.rank
        assert not smaller.evaluation.beats(evaluation)


def test_with_a_timetable_a_larger_capacity_that_does_worse_says_so():
    points = sweep(lotwise.read(SAMPLES[1].path), "Welding", [70, 80, 90], "clspl", time_limit=0.1, threads=2)
    for at, (_, result) in enumerate(points):
        is_worse = any(below.result.evaluation.beats(result.evaluation) for below in points[:at])
        assert result.evaluation.timetable and is_worse == any("does worse" in each for each in result.warnings)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("press", [100]), "Did you mean 'Press'"),
        (("Press", []), "1 to 100 capacities"),
        (("Press", [-5]), "cannot be -5%"),
        (("Press", [float("nan")]), "cannot be nan%"),
        (("Press", [100], "mrp"), "no model 'mrp'"),
    ],
)
def test_bad_arguments_are_named(press, arguments, message):
    with pytest.raises(ProblemError, match=message):
        sweep(press, *arguments)


def test_a_lock_that_cannot_hold_names_the_capacity(press):
    locked = apply_changes(press, "mlclsp", [LockLot("Bracket", "W1", 30)]).problem
    with pytest.raises(ProblemError, match="At 50% capacity: .*Bracket"):
        sweep(locked, "Press", [50, 100], method="exact", threads=1)


def test_a_local_worker_that_dies_is_replaced(press):
    killed = []

    def kill_one(points):
        if not killed:
            killed.extend(workers_of(os.getpid()))
            for worker in killed:
                worker.kill()

    points = sweep(press, "Press", [100, 150], method="exact", threads=1, on_progress=kill_one)
    assert killed
    assert [point.result.cost.total for point in points] == pytest.approx([210, 130])


@pytest.fixture
def script(tmp_path):
    """A caller's script with no main guard, in the middle of a long sweep."""
    (tmp_path / "caller.py").write_text(UNGUARDED_SCRIPT, encoding="utf-8")
    command = [sys.executable, "caller.py", str(SAMPLES[1].path)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, env=ENVIRONMENT, start_new_session=True, **pipes) as process:
        try:
            assert [process.stdout.readline(), process.stdout.readline()] == ["started\n", "running\n"]
            wait_until(lambda: len(workers_of(process.pid)) == 2)
            yield process
        finally:
            process.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one program.")
def test_ctrl_c_gives_a_plan_for_every_capacity(script):
    workers = workers_of(script.pid)
    os.killpg(script.pid, signal.SIGINT)
    assert script.stdout.read() == "[True, True, True]\n"
    assert not any(map(alive, workers))


def test_no_worker_outlives_a_killed_parent(script):
    workers = workers_of(script.pid)
    script.kill()
    assert wait_until(lambda: not any(map(alive, workers)))


def test_a_missing_dask_is_explained(press, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(SweepError, match="needs Dask: install"):
        sweep(press, "Press", [100], scheduler="tcp://127.0.0.1:0")


def test_an_unreachable_scheduler_is_explained(press, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(SweepError, match="No Dask scheduler answers at 'tcp://127.0.0.1"):
            sweep(press, "Press", [100], scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


@pytest.fixture
def dask(tmp_path):
    """A real scheduler on loopback, and a function that starts a worker process for it."""
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    started = []
    with distributed.LocalCluster(n_workers=0, scheduler_port=0, **local) as scheduler:

        def start_worker(name):
            flags = f"--name {name} --nthreads 1 --no-nanny --no-dashboard --host 127.0.0.1".split()
            flags += ["--dashboard-address", "127.0.0.1:0", "--local-directory", str(tmp_path)]
            command = [sys.executable, "-m", "dask", "worker", scheduler.scheduler_address, *flags]
            started.append(subprocess.Popen(command, env=ENVIRONMENT, stderr=subprocess.DEVNULL))
            return started[-1]

        yield scheduler, start_worker
        for worker in started:
            worker.kill()
            worker.wait()


def test_a_cluster_sweep_survives_the_death_of_a_busy_worker(bicycles, dask):
    scheduler, start_worker = dask
    workers = {name: start_worker(name) for name in ("one", "two")}
    known = scheduler.scheduler.workers
    wait_until(lambda: len(known) == 2)
    killed = []

    def kill_a_busy_one(points):
        busy = [worker.name for worker in list(known.values()) if worker.processing]
        if points and busy and not killed:
            killed.append(busy[0])
            workers[busy[0]].kill()

    percents, address = [90, 100, 110, 120, 130], scheduler.scheduler_address
    points = sweep(bicycles, "Welding", percents, time_limit=0.5, scheduler=address, on_progress=kill_a_busy_one)
    assert len(killed) == len(known) == 1
    assert [point.percent for point in points] == percents
    assert all(point.result.step == "Finished" and point.result.evaluation.feasible for point in points)
    assert not any(one.result.evaluation.beats(points[-1].result.evaluation) for one in points)


def test_a_cluster_without_workers_is_explained(press, dask, monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0)
    with pytest.raises(SweepError, match="has no workers"):
        sweep(press, "Press", [100], scheduler=dask[0].scheduler_address)
