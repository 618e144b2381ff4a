import io
import json
from contextlib import closing

import openpyxl
import pytest

from lotwise.cli import run
from lotwise.exports.risk import export_weeks
from lotwise.reading.clean import clean_tables
from lotwise.risk.draws import drawn_demand
from lotwise.risk.variation import Variation
from lotwise.risk.weeks import report
from lotwise.risk.weeks.terms import Terms
from lotwise.store import data_sets
from lotwise.store.database import Database
from lotwise.week import background
from lotwise.week.playing import play
from solver.model.problem import Problem
from solver.solve import solve

TERMS = Terms(Variation(seed=3), runs=3, method="lot-for-lot", rule="silver-meal")


@pytest.fixture(scope="module")
def result():
    problem = Problem.build(["=A"], "123", demand=10, setup_cost=30, holding_cost=1, forecast_error=30)
    return solve(problem, method="lot-for-lot")


@pytest.fixture(scope="module")
def stopped(result):
    """After the second run."""
    seen = []
    return play(result, TERMS, 1, None, seen.append, lambda: seen[-1].share > 0.6)


def test_a_stop_keeps_the_finished_runs_and_both_policies_met_the_drawn_demand(result, stopped):
    assert list(stopped.runs) == [0, 1]
    for number, both in stopped.runs.items():
        drawn = drawn_demand(result.problem, TERMS.variation, number).sum()
        assert [played.demand.sum() for played in both] == pytest.approx([drawn, drawn])


def test_a_cluster_gives_the_same_runs(result, stopped, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    size = {"n_workers": 1, "threads_per_worker": 2, "processes": False, "local_directory": str(tmp_path)}
    with distributed.LocalCluster(protocol="tcp://", scheduler_port=0, **local, **size) as cluster:
        outcome = play(result, TERMS, scheduler=cluster.scheduler_address)
    assert list(outcome.runs) == [0, 1, 2]
    assert (outcome.figures["cost"].values[:, :2] == stopped.figures["cost"].values).all()


def test_the_export_has_the_figures_of_every_run(stopped):
    export_weeks(stopped, file := io.BytesIO())
    workbook, costs = openpyxl.load_workbook(file), stopped.figures["cost"].values
    assert [cell.value for cell in workbook["Figures"][2][:3]] == ["Total cost", costs[0].mean(), costs[0].min()]
    assert [*workbook["Runs"].values][4][:3] == (2, "ERP rule", costs[1, 1])
    assert (workbook["Items"]["A2"].value, workbook["Items"]["A2"].data_type) == ("=A", "s")


@pytest.fixture
def command(tmp_path):
    (tmp_path / "demand.csv").write_text("item,W1,W2\nA,10,10\n")
    return ["simulate", str(tmp_path / "demand.csv")]


def test_the_command_prints_the_figures(command, capsys):
    """With no error, lot for lot pays two setups and the best rule one, and holds 10."""
    flags = "--weeks --actual-error 0 --runs 2 --frozen 1 --method lot-for-lot --threads 1 --json"
    assert run([*command, *flags.split()]) == 0
    cost = json.loads(capsys.readouterr().out)["figures"]["cost"]
    assert (cost["lotwise"]["runs"], cost["erp"]["runs"]) == ([200, 200], [110, 110])
    assert (cost["difference"], cost["within_noise"]) == (90, False)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--runs 5", "only with --weeks"),
        ("--weeks --time-limit 5", "give --iterations"),
        ("--weeks", "--forecast-error"),
        ("--weeks --forecast-error 20 --threads 0", "at least 1"),
    ],
)
def test_the_command_refuses_what_it_would_ignore(command, capsys, flags, message):
    assert run([*command, *flags.split()]) == 2
    assert message in capsys.readouterr().err


def test_played_weeks_outlast_a_restart(result, tmp_path):
    with closing(Database(tmp_path)) as db:
        base = data_sets.create(db, "Plant", clean_tables(result.problem))
        background.start(db, base, result, TERMS, None)
        (playing := background.latest(db, base)).thread.join()
    with closing(Database(tmp_path)) as db:
        again = background.latest(db, base)
    assert again is not playing and again.terms == TERMS and again.is_of(base) and len(again.standing.outcome.runs) == 3
    for table in (report.summary_in_words, report.by_item):
        assert table(again.standing.outcome).equals(table(playing.standing.outcome))
