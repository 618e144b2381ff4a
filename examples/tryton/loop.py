"""Plans a plant that lives in Tryton, loads the orders into it, and shows that planning again changes nothing."""

import argparse
import csv
import json
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from examples.tryton import database, plant, transfer
from examples.tryton.plant import MONDAY, WEEK

HERE = Path(__file__).parent
OPTIONS = ("--carrying-rate", "25", "--order-cost", "40", "--method", "exact", "--time-limit", "120")
Orders = list[dict[str, str]]


@dataclass
class Planner:
    python: str
    folder: Path

    def plan(self, step: str, today: date, current: str | None = None) -> Orders:
        """Exports into the step's folder and plans, from the order list of the step `current`."""
        own = self.folder / step
        transfer.export(transfer.WEEKLY, own, today)
        files = [*(self.folder / name for name in transfer.MASTER_DATA), *(own / name for name in transfer.WEEKLY)]
        command = [self.python, "-m", "lotwise", "solve", *files, HERE / "routing.csv", HERE / "resources.csv"]
        command += [*OPTIONS, "--horizon-start", str(today), "--orders", own / "orders.csv", "--json"]
        command += ["--current", self.folder / current / "orders.csv"] if current else []
        run = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
        if run.returncode:
            sys.exit(run.stderr)
        result = json.loads(run.stdout)
        with (own / "orders.csv").open(encoding="utf-8") as file:
            orders = list(csv.DictReader(file))
        changes = f", {result['changes']} changes" if current else ""
        print(f"{step}: {len(orders)} orders to place, shortage {result['shortage']:g}{changes}")
        if result["shortage"] or result.get("changes"):
            sys.exit("The plan should be neither short nor changed.")
        return orders

    def load_and_plan(self, orders: Orders, before: date, step: str, today: date, current: str) -> Orders:
        """Loads the orders that start before a day. The new plan must be the others, just as they were."""
        transfer.load([order for order in orders if order["start_date"] < str(before)])
        return self.plan_again([order for order in orders if order["start_date"] >= str(before)], step, today, current)

    def plan_again(self, expected: Orders, step: str, today: date, current: str) -> Orders:
        orders = self.plan(step, today, current)
        if _lots(orders) != _lots(expected) or any(order["action"] != "keep" for order in orders):
            sys.exit(f"{self.folder / step / 'orders.csv'} should keep what has not been loaded, and hold no more.")
        return orders


def _lots(orders: Orders) -> list[tuple[str, ...]]:
    return sorted((order["id"], order["item"], order["start_date"], order["quantity"]) for order in orders)


def run(planner: Planner, weeks: int) -> None:
    database.set_today(MONDAY)
    plant.set_up()
    transfer.export(transfer.MASTER_DATA, planner.folder, MONDAY)
    orders = planner.plan("1-start", MONDAY)
    orders = planner.load_and_plan(orders, MONDAY + weeks * WEEK, "2-loaded", MONDAY, "1-start")
    plant.work_week(MONDAY)
    database.set_today(MONDAY + WEEK)
    orders = planner.plan_again(orders, "3-a-week-later", MONDAY + WEEK, "1-start")
    planner.load_and_plan(orders, date.max, "4-all-loaded", MONDAY + WEEK, "3-a-week-later")
    print("No order was doubled, and nothing changed.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the exports and the order lists are written")
    parser.add_argument("--python", default=".venv/bin/python", help="the Python that runs Lotwise (%(default)s)")
    parser.add_argument("--weeks", type=int, choices=range(1, 9), default=2, help="how many to load at first (2)")
    arguments = parser.parse_args()
    if not shutil.which(arguments.python):
        parser.error(f"There is no {arguments.python}. Run python start.py setup, or give --python.")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        print("Making Tryton's database")
        database.create(Path(scratch))
        database.connect(Path(scratch))
        run(Planner(arguments.python, arguments.folder), arguments.weeks)


if __name__ == "__main__":
    main()
