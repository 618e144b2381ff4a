import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from openpyxl import load_workbook

import lotwise
from lotwise.cli import run
from solver.mip.pulp_io import engines

ROOT = Path(__file__).parents[3]
QUICK = ["--method", "exact", "--threads", "1"]


@pytest.fixture
def plant(tmp_path, monkeypatch):
    """One setup at 100 and a third of 100 units held for a period beat two setups."""
    monkeypatch.chdir(tmp_path)
    tables = {
        "demand.csv": f"item,W1,W2\nŁoże,10,{100 / 3!r}\n",
        "items.csv": "item,setup_cost,holding_cost\nŁoże,100,1\n",
        "routing.csv": "item,resource,unit_time\nŁoże,Press,1\n",
        "resources.csv": "resource,overtime_cost,max_overtime,capacity\nPress,10,0,50\n",
    }
    for name, text in tables.items():
        Path(name).write_text(text, encoding="utf-8")
    return list(tables)


def python(*arguments, **environment):
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": environment, "encoding": "cp1252"}
    return subprocess.Popen([sys.executable, *arguments], **options)


def test_json_is_one_object_with_lots_at_full_precision(plant, capsys):
    assert run(["solve", *plant, *QUICK, "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    held = pytest.approx(100 / 3, rel=1e-12)
    nothing = dict.fromkeys(("overtime", "backlog", "production", "disposal"), 0)
    assert answer.pop("seconds") > 0
    assert answer == {
        "model": "mlclsp",
        "method": "exact",
        "status": "optimal",
        "late_orders": [],
        "order_advice": [],
        "periods": ["W1", "W2"],
        "cost": {"total": pytest.approx(400 / 3), "setup": 100, "holding": held} | nothing,
        "reaction_time": 2,
        "fill_rates": {},
        "overflow": 0,
        "sequences": [],
        "disposals": [],
        "shortage": 0,
        "shortage_bound": 0,
        "lower_bound": pytest.approx(400 / 3),
        "warnings": [],
        "lots": [
            {
                "item": "Łoże",
                "period": 1,
                "quantity": pytest.approx(130 / 3, rel=1e-12),
                "batches": 1,
                "setup": True,
                "carried": False,
            }
        ],
    }


def test_summary_workbook_and_model(plant, capsys):
    assert run(["solve", *plant, *QUICK, "--out", "plan.xlsx", "--write-model", "plant.lp"]) == 0
    assert "2 periods of supply, the best ERP rule, costs the same." in capsys.readouterr().out
    assert lotwise.read("plan.xlsx") == lotwise.read(*plant)
    assert "Minimize" in Path("plant.lp").read_text(encoding="utf-8")


def test_check_says_what_was_read_and_takes_reading_settings(tmp_path, capsys):
    path = tmp_path / "export.csv"
    path.write_text("Thing;When;Howmany\nA;03/01/2027;1,5\nA;04/01/2027;2\n", encoding="utf-8")
    columns = ["--column", "Thing=item", "--column", "When=period", "--column", "Howmany=quantity"]
    settings = ["--table", "export.csv=demand", "--date-order", "mdy", "--decimal", "comma", "--bucket", "month"]
    assert run(["check", str(path), *columns, *settings]) == 0
    printed = capsys.readouterr()
    assert "1 item, 0 BOM lines, 0 resources, 2 periods" in printed.out and "Warning:" in printed.err


def test_template_never_overwrites_a_workbook(tmp_path, capsys):
    path = tmp_path / "plant.xlsx"
    assert run(["template", str(path)]) == 0
    assert "Demand" in load_workbook(path).sheetnames
    assert run(["template", str(path)]) == 2
    assert "exists" in capsys.readouterr().err


def test_sweep_prints_a_plan_per_capacity(plant, capsys):
    sweep = ["sweep", *plant, "--resource", "Press", "--capacity", "80,100%"]
    assert run([*sweep, *QUICK, "--json", "--out", "sweep.xlsx"]) == 0
    plans = json.loads(capsys.readouterr().out)
    assert [(plan["capacity_percent"], round(plan["cost"]["total"])) for plan in plans] == [(80, 200), (100, 133)]
    assert "Sweep" in load_workbook("sweep.xlsx").sheetnames


def test_no_command_serves_the_dashboard(monkeypatch):
    calls = []
    monkeypatch.setattr("lotwise.server.serve.serve", lambda **settings: calls.append(settings))
    assert run(["--port", "8621", "--data-dir", "kept"]) == 0
    assert calls == [{"port": 8621, "data_dir": Path("kept")}]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve missing.xlsx", "missing.xlsx"),
        ("solve --model mrp", "mlclsp"),
        ("solve --time-limit 0", "above 0"),
        ("solve --time-limit nan", "above 0"),
        ("solve --threads 0", "at least 1"),
        ("solve --method exact --engine abacus", "abacus"),
        ("solve --column item", "HEADER=COLUMN"),
        ("solve --write-model model.txt", ".mps or .lp"),
        ("sweep --resource Lathe --capacity 80", "Lathe"),
        ("sweep --resource Press --capacity 80,lots", "80,100,120"),
        ("--port 70000 check", "65535"),
    ],
)
def test_bad_arguments_exit_2(plant, capsys, arguments, words):
    assert run([*arguments.split(), *plant]) == 2
    printed = capsys.readouterr()
    assert words in printed.err and not printed.out


@pytest.mark.parametrize("out", ["nowhere/plan.xlsx", "plan.csv", "folder.xlsx", "input.xlsx", "x" * 300 + ".xlsx"])
def test_an_unwritable_out_is_refused_before_solving(tmp_path, monkeypatch, capsys, out):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("solver.solve.solve", lambda *_, **__: pytest.fail("solved"))
    Path("folder.xlsx").mkdir()
    Path("input.xlsx").write_bytes(b"data")
    assert run(["solve", "input.xlsx", "--out", out]) == 2
    assert "Cannot write" in capsys.readouterr().err and Path("input.xlsx").read_bytes() == b"data"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one child alone")
def test_ctrl_c_keeps_the_best_plan_and_does_not_wait_for_a_stuck_solver(plant):
    stuck = (
        "import time, solver.formulation.exact as exact, lotwise.cli;"
        "exact.run = lambda search: time.sleep(600); lotwise.cli.main()"
    )
    with python("-c", stuck, "solve", *plant, *QUICK, "--time-limit", "600", "--json", "--out", "plan.xlsx") as command:
        try:
            assert "cost" in command.stderr.readline()
            command.send_signal(signal.SIGINT)
            printed, _ = command.communicate(timeout=300)
        finally:
            command.kill()
    assert command.returncode == 0 and json.loads(printed)["lots"] and Path("plan.xlsx").exists()


def test_a_console_that_lacks_a_character_gets_an_escape(plant):
    Path("items.csv").write_text("item,setup_cost,holding_cost,lead_time\nŁoże,100,1,1\n", encoding="utf-8")
    command = python("-m", "lotwise", "solve", *plant, "--method", "lot-for-lot", PYTHONIOENCODING="cp1252")
    assert r"1 item is short, first in W1: \u0141o\u017ce." in command.communicate()[0]
    assert command.returncode == 0


def test_the_command_starts_without_the_heavy_libraries():
    loaded = python("-c", "import sys, lotwise.cli.commands; print(*sys.modules)").communicate()[0].split()
    assert "lotwise.cli.commands" in loaded
    assert not {"streamlit", "plotly", "numba", "pandas", "openpyxl", "pulp"} & set(loaded)


def test_wildcards_are_expanded_where_the_shell_does_not(plant, monkeypatch, capsys):
    monkeypatch.setattr("lotwise.cli._PATTERNS_ARRIVE", True)
    Path("week [1]/folder.csv").mkdir(parents=True)
    Path("week [1]/~$items.csv").write_bytes(b"\x05" * 20)
    for name in plant:
        Path(name).rename(f"week [1]/{name}")
    assert run(["check", *(f"week [1]/{name}" for name in sorted(plant))]) == 0
    named = capsys.readouterr()
    assert run(["check", "week [1]/*.cs?"]) == 0
    assert capsys.readouterr() == named
    assert run(["check", "*.xlsx"]) == 2
    assert "*.xlsx: No file matches" in capsys.readouterr().err


def test_a_folder_that_takes_no_files_is_refused_at_the_first_try(plant, monkeypatch, capsys):
    tries = []

    def denied(path, *_, **__):
        tries.append(path)
        assert len(tries) == 1
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as windows:  # where an access list denies what `os.access` allows
        windows.setattr(os, "open", denied)
        windows.setattr("tempfile._os", SimpleNamespace(**vars(os) | {"name": "nt"}))
        assert run(["solve", *plant, *QUICK, "--out", "plan.xlsx"]) == 2
    assert "Cannot write plan.xlsx: Permission denied" in capsys.readouterr().err


def test_a_pipe_that_closes_as_on_windows_does_not_lose_the_workbook(plant, monkeypatch):
    def closed(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    with Path("pipe").open("w") as pipe, monkeypatch.context() as windows:
        windows.setattr(sys, "stdout", SimpleNamespace(write=closed, fileno=pipe.fileno, flush=pipe.flush))
        assert run(["solve", *plant, *QUICK, "--out", "plan.xlsx"]) == 0
    assert "Summary" in load_workbook("plan.xlsx").sheetnames


@pytest.mark.skipif("cbc" not in engines(), reason="CBC is not installed")
def test_cbc_in_a_folder_with_a_space_plans_or_names_the_remedy(plant, monkeypatch, capsys):
    Path("Ann Lee").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(Path("Ann Lee").absolute()))
    code = run(["solve", *plant, *QUICK, "--engine", "cbc"])
    assert code == 0 or "TMPDIR" in capsys.readouterr().err


def test_solve_leads_with_doubts_and_points_to_check_for_the_rest(plant, capsys):
    Path("orders.csv").write_text("item,period,quantity,unit,status\nŁoże,W1,2,BOX,Parked\nŁoże,W2,9,,Shipped", "utf-8")
    Path("stock.csv").write_text("item,quantity,unit\nŁoże,4,pcs", "utf-8")
    files = [*plant[1:], "orders.csv", "stock.csv"]
    assert run(["solve", *files]) == 2 and '--unit-factor "Łoże:BOX=N"' in capsys.readouterr().err
    assert run(["solve", *files, *QUICK, "--unit-factor", "BOX=12", "--json"]) == 0
    answer, said = capsys.readouterr()
    question, routine = said.splitlines()[:2]
    assert "'Parked'" in question and routine.startswith("2 routine notes") and "lotwise check" in routine
    assert (json.loads(answer)["lots"][0]["quantity"], len(json.loads(answer)["warnings"])) == (20, 3)


def test_a_full_disk_is_named_and_leaves_last_weeks_file_whole(plant, capsys, monkeypatch):
    def half_written(path, content):
        with path.open("wb") as file:
            file.write(content[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("plan.xlsx").write_text("last week")
    monkeypatch.setattr(Path, "write_bytes", half_written)
    assert run(["solve", *plant, *QUICK, "--out", "plan.xlsx"]) == 2
    assert "plan.xlsx. The disk is full" in capsys.readouterr().err
    with pytest.raises(OSError, match="No space"):
        lotwise.export(lotwise.solve(lotwise.read(*plant), method="lot-for-lot"), "plan.xlsx")
    assert Path("plan.xlsx").read_text() == "last week" and len([*Path().iterdir()]) == len(plant) + 1
