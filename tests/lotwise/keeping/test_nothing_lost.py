"""Random weeks at a planner's desk, held against a ledger of all that was entered."""

import random
from collections import Counter

import pytest

from lotwise.data.changes import RushOrder, TakeDown
from solver.model.records import PROTECTED
from tests.lotwise.keeping.desk import PLANT, sales, week

AHEAD = 6


class Ledger:
    def __init__(self, desk, seed):
        self.desk, self.chance, self.now, self.serial = desk, random.Random(seed), 9, 0
        self.erp = {f"S{at}": ("A", at, 10) for at in range(9, 9 + AHEAD)}
        self.promised, self.down, self.rate, self.is_faulty = {}, set(), None, False
        self.setup, self.holding, self.capacity = {"A": 50, "B": 50}, 1, 400
        upload = desk.offer(
            sales(self.erp) | PLANT | {"routing.csv": PLANT["routing.csv"].replace("B,Saw,1", "B,Saw,?")}
        )
        desk.say(upload, lambda said: said.with_cells("routing.csv", "", {"C3": "2"}))
        desk.load(upload)

    def fresh(self):
        self.serial += 1
        return 100 + self.serial

    def later(self):
        return self.now + self.chance.randrange(1, AHEAD)

    def edit(self):
        item = self.chance.choice("AB")
        self.setup[item] = self.fresh()
        self.desk.type("items", item, "setup_cost", str(self.setup[item]))

    def set_rate(self):
        self.rate = self.fresh()
        self.desk.set(carrying_rate=self.rate)

    def mistype_or_mend(self):
        self.is_faulty = not self.is_faulty
        self.capacity = self.capacity if self.is_faulty else 400 + self.fresh()
        self.desk.type("resources", "Saw", "capacity", "lots" if self.is_faulty else str(self.capacity))

    def upload_items(self):
        self.holding += 1
        name = self.chance.choice(["items.csv", f"items {self.fresh()}.csv"])
        self.desk.upload({name: PLANT["items.csv"].replace(",1,", f",{self.holding},")})

    def promise(self):
        name, order = f"P{self.fresh()}", (self.chance.choice("AB"), self.later(), self.fresh())
        self.promised[name] = order
        self.desk.release(RushOrder(order[0], week(order[1]), order[2], name, PROTECTED))

    def break_down(self):
        first = self.later()
        weeks = range(first, min(first + 2, self.now + AHEAD))
        self.down |= set(weeks)
        self.desk.release(TakeDown("Saw", tuple(map(week, weeks))))

    def release(self):
        self.desk.release()

    def restart(self):
        self.desk.restart()

    def read_anew(self):
        self.desk.load(self.desk.read_anew())

    def roll(self):
        """Sales enters some promises in the ERP, under their number or another, and all before they are due."""
        self.now += 1
        for name, order in list(self.promised.items()):
            if order[1] <= self.now or self.chance.random() < 0.5:
                self.erp[self.chance.choice([name, f"SO{self.fresh()}"])] = self.promised.pop(name)
        self.erp = {name: order for name, order in self.erp.items() if order[1] >= self.now}
        self.erp[f"S{self.now + AHEAD - 1}"] = "A", self.now + AHEAD - 1, 10
        (text,) = sales(self.erp).values()
        self.desk.upload({self.chance.choice(["sales orders.csv", f"sales orders {self.now}.csv"]): text})

    def check(self):
        problem, weeks, demand = self.desk.problem, range(self.now, self.now + AHEAD), Counter()
        for item, at, size in (*self.erp.values(), *self.promised.values()):
            demand[item, at] += size
        assert problem.periods == tuple(map(week, weeks))
        assert problem.demand.tolist() == [[demand[item, at] for at in weeks] for item in problem.items]
        assert sorted(problem.customer_orders["order"].tolist()) == sorted([*self.erp, *self.promised])
        assert problem.capacity[0].tolist() == [0 if at in self.down else self.capacity for at in weeks]
        assert dict(zip(problem.items, problem.setup_cost, strict=True)) == self.setup
        assert (set(problem.holding_cost), sorted(problem.unit_time[0])) == ({self.holding}, [1, 2])
        assert (self.desk.tables.carrying_rate, bool(self.desk.draft)) == (self.rate, self.is_faulty)


STEPS = "edit set_rate mistype_or_mend upload_items promise promise break_down release restart read_anew roll roll"


@pytest.mark.parametrize("seed", range(4))
def test_nothing_entered_is_lost_and_no_order_counts_twice(desk, seed):
    ledger = Ledger(desk, seed)
    for step in ledger.chance.choices(STEPS.split(), k=25):
        print(step)
        getattr(ledger, step)()
        ledger.check()
