import os
import subprocess
import sys
import time
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import psutil
import pytest

from lotwise.data.samples import SAMPLES
from lotwise.reading import read
from lotwise.reading.clean import clean_tables
from lotwise.runs.runner import Runner
from lotwise.store import data_sets, packing, plans, scenarios
from lotwise.store.database import Database
from lotwise.whatif.sweep import sweep
from solver.model.problem import Problem
from solver.model.records import PRODUCTION_ORDER, records
from solver.solve import solve
from solver.timetable.calendar import without_timetable

TINY = Problem.build(["A"], ["1", "2"], ["Press"], demand=10, setup_cost=7, unit_time=1, capacity=10, overtime_cost=3)
PATIENCE = 120


class Bench:
    def __init__(self, folder, cores):
        self.db = Database(folder)
        self.runner = Runner(self.db, cores)

    def start(self, problem, method, scenario=None, purpose="plan", task=solve, **options):
        scenario = scenario or data_sets.create(self.db, "Plant", clean_tables(TINY)).id
        run = plans.begin(self.db, scenario, purpose, packing.digest(problem), "mlclsp", method, 3600)
        self.runner.submit(run, partial(task, problem=problem, method=method, **{"time_limit": 3600} | options))
        return run

    def ended(self, run):
        assert self.runner.wait(run, PATIENCE)
        return self.runner.live(run)

    def await_plan(self, run):
        wait_until(lambda: plans.get(self.db, run.id).revision)

    def plan(self, run):
        return plans.results(self.db, scenarios.get(self.db, run.scenario_id).plan_id)[0][1]

    def close(self):
        self.runner.close()
        self.db.close()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def workers(parent=None):
    found = []
    for child in psutil.Process(parent).children():
        with suppress(psutil.Error):
            found += [child] if "lotwise.runs.worker" in child.cmdline() else []
    return found


@pytest.fixture(scope="module")
def hard():
    """Far too large for `exact` to finish."""
    return read(SAMPLES[2].path)


@pytest.fixture
def bench(tmp_path):
    with closing(Bench(tmp_path, cores=1)) as made:
        yield made
    assert not workers()


def test_runs_beyond_the_cores_wait_and_stop_keeps_the_best_plan(bench, hard):
    long, dropped, short = bench.start(hard, "exact"), bench.start(TINY, "exact"), bench.start(TINY, "lot-for-lot")
    bench.await_plan(long)
    assert [bench.runner.live(run).state for run in (long, dropped, short)] == ["running", "queued", "queued"]
    shown = bench.runner.progress(long)[0][1]
    bench.runner.stop(dropped)
    bench.runner.stop(long)
    assert [bench.ended(run).state for run in (long, dropped, short)] == ["stopped", "stopped", "done"]
    assert not shown.evaluation.beats(bench.plan(long).evaluation)
    assert bench.plan(short).cost.total == 14
    assert not bench.ended(dropped).revision


def test_orders_and_provenance_come_back_from_a_worker(bench):
    orders = records(PRODUCTION_ORDER, period=1, quantity=10)
    problem = TINY.replace(production_orders=orders, provenance={"stand_ins": ["setup cost 7"]})
    run = bench.start(problem, "exact")
    assert bench.ended(run).state == "done"
    result = bench.plan(run)
    assert (result.problem, result.problem.provenance, result.cost.total) == (problem, problem.provenance, 7)


def test_runs_share_the_cores(tmp_path, hard):
    with closing(Bench(tmp_path, cores=8)) as bench:
        runs = [bench.start(hard, "exact"), bench.start(hard, "exact"), bench.start(hard, "exact", threads=1)]
        assert [bench.runner._jobs[run.id].call.keywords["threads"] for run in runs] == [8, 4, 1]


def test_a_killed_worker_leaves_its_best_plan(bench, hard):
    run = bench.start(hard, "exact")
    bench.await_plan(run)
    for worker in workers():
        worker.kill()
    assert "ended unexpectedly" in bench.ended(run).error
    assert bench.plan(run).problem == without_timetable(hard)
    assert bench.plan(run).evaluation.feasible


def test_a_refused_run_says_why_and_leaves_the_plan(bench):
    first = bench.ended(bench.start(TINY, "lot-for-lot"))
    refused = bench.ended(bench.start(TINY, "guess", first.scenario_id))
    assert refused.state == "failed"
    assert "no method 'guess'" in refused.error
    assert bench.plan(first).cost.total == 14


def test_a_new_solve_takes_over_from_the_last(bench, hard):
    old = bench.start(hard, "exact")
    bench.await_plan(old)
    new = bench.start(TINY, "lot-for-lot", old.scenario_id)
    assert (bench.ended(old).state, bench.ended(new).state) == ("stopped", "done")
    assert bench.plan(new).problem == TINY


def test_deleting_the_data_ends_its_run(bench, hard):
    run = bench.start(hard, "exact")
    bench.await_plan(run)
    data_sets.delete(bench.db, data_sets.listed(bench.db)[0])
    assert bench.runner.wait(run, PATIENCE)
    assert not bench.db.rows("SELECT 1 FROM problems")


def test_a_sweep_saves_its_points_and_is_no_plan(bench):
    run = bench.ended(
        bench.start(TINY, "lot-for-lot", purpose="sweep", task=sweep, resource="Press", percents=[50, 100])
    )
    assert [(percent, result.cost.total) for percent, result in plans.results(bench.db, run.id)] == [
        (50, 44),
        (100, 14),
    ]
    assert scenarios.get(bench.db, run.scenario_id).plan_id is None


def test_a_killed_server_takes_its_workers_along_and_leaves_the_best_plan(tmp_path, hard):
    command, environment = [sys.executable, __file__, tmp_path], os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
        try:
            assert process.stdout.readline()
            wait_until(lambda: len(workers(process.pid)) >= 2)
            busy_and_spare = workers(process.pid)
        finally:
            process.kill()
    wait_until(lambda: not any(map(alive, busy_and_spare)))
    with closing(Bench(tmp_path, cores=1)) as bench:
        run = bench.ended(plans.get(bench.db, 1))
        assert run.state == "interrupted"
        assert bench.plan(run).problem == without_timetable(hard)


if __name__ == "__main__":  # the server that the last test kills
    doomed = Bench(Path(sys.argv[1]), cores=1)
    doomed.await_plan(doomed.start(read(SAMPLES[2].path), "exact"))
    doomed.runner.prepare()
    print(flush=True)
    time.sleep(PATIENCE)


def test_a_run_that_a_full_disk_cannot_take_says_so(bench, monkeypatch):
    scenario = data_sets.create(bench.db, "Plant", clean_tables(TINY)).id
    bench.db.rows(f"PRAGMA max_page_count = {bench.db.one('PRAGMA page_count')[0]}")
    monkeypatch.setattr(plans, "end", lambda db, *_: db.remember("end", "x" * 10_000))
    run = bench.ended(bench.start(read(SAMPLES[2].path), "lot-for-lot", scenario))
    assert run.state == "failed" and "The disk is full" in run.error
