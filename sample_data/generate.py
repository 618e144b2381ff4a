"""Writes the sample workbooks. Run from the repository's root: python -m sample_data.generate"""

from __future__ import annotations

from datetime import date, timedelta
from typing import Any

import numpy as np

from lotwise.data.samples import FOLDER, SAMPLES
from lotwise.exports.cells import new_workbook
from lotwise.exports.inputs import add_input_sheets
from sample_data.dairy import dairy
from sample_data.soap_works import soap_works
from solver.model.problem import Floats, Problem


class Plant:
    """A plant described by name, components first."""

    def __init__(self, first_monday: date, weeks: int, overtime_cost: dict[str, float]) -> None:
        self.periods = [f"{first_monday + timedelta(weeks=week):%G-W%V}" for week in range(weeks)]
        self.overtime_cost = overtime_cost
        self.rows: dict[str, dict[str, Any]] = {}

    def add(self, item: str, description: str, setup_cost: float, added_holding: float, **details: Any) -> str:
        """`uses` maps components to quantities and `on` resources to unit and setup hours; the rest are columns."""
        inside = sum(self.rows[part]["holding_cost"] * count for part, count in details.get("uses", {}).items())
        holding = round(inside + added_holding, 3)
        details.setdefault("lot_multiple", 0 if "unit" in details else 1)  # whole pieces
        self.rows[item] = {"description": description, "setup_cost": setup_cost, "holding_cost": holding} | details
        return item

    def unit_costs(self) -> dict[str, Any]:
        """As a problem's details: those that give the holding costs at 20 % a year."""
        return {"items.unit_cost": {item: round(260 * row["holding_cost"], 2) for item, row in self.rows.items()}}

    def problem(self) -> Problem:
        items, resources = list(self.rows)[::-1], list(self.overtime_cost)
        rows = [self.rows[item] for item in items]
        times = np.array([[row.get("on", {}).get(name, (0, 0)) for row in rows] for name in resources])
        numbers = (
            "setup_cost",
            "holding_cost",
            "lead_time",
            "initial_stock",
            "safety_stock",
            "min_lot",
            "lot_multiple",
        )
        columns: dict[str, Any] = {name: [row.get(name, 0) for row in rows] for name in numbers}
        return Problem.build(
            items,
            self.periods,
            resources,
            [(at, items.index(part), n) for at, row in enumerate(rows) for part, n in row.get("uses", {}).items()],
            [row["description"] for row in rows],
            [row.get("unit", "pcs") for row in rows],
            demand=[row.get("demand", [0] * len(self.periods)) for row in rows],
            unit_time=times[..., 0],
            setup_time=times[..., 1],
            overtime_cost=list(self.overtime_cost.values()),
            **columns,
        )


def stool_workshop() -> Problem:
    plant = Plant(date(2027, 3, 1), 4, {"Saw": 40, "Assembly": 45})
    plant.add("Leg", "Turned beech leg", 80, 0.1, on={"Saw": (0.05, 2)})
    plant.add("Seat", "Round beech seat", 60, 0.5, on={"Saw": (0.1, 1)})
    on = {"Assembly": (0.5, 2)}
    plant.add("Bar stool", "Four legs", 100, 1.1, uses={"Seat": 1, "Leg": 4}, on=on, demand=[10, 20, 10, 30])
    plant.add("Low stool", "Three legs", 100, 1.2, uses={"Seat": 1, "Leg": 3}, on=on, demand=[20, 10, 40, 20])
    return plant.problem().replace(capacity=[30, 40], max_overtime=[8, 8])


def bicycle_factory() -> Problem:
    random = np.random.default_rng(7)
    prices = {"Tube cutting": 48, "Welding": 62, "Paint shop": 70, "Wheel building": 45, "Pre-assembly": 42}
    plant = Plant(date(2027, 2, 1), 16, {**prices, "Final assembly": 55})
    add = plant.add
    alloy = add("TUBE-AL", "Aluminium tube 6061", 140, 0.02, unit="m", lead_time=2, lot_multiple=500)
    steel = add("TUBE-CR", "Chromoly tube", 140, 0.015, unit="m", lead_time=2, lot_multiple=500)
    powder = add("POWDER", "Powder coating", 80, 0.05, unit="kg", lead_time=1, lot_multiple=25)
    spoke = add("SPOKE", "Stainless spoke", 60, 0.001, lead_time=1, lot_multiple=5000)
    hub = add("HUB", "Hub", 110, 0.05, lead_time=1, min_lot=500)
    gears = add("GEARS", "Drivetrain kit", 180, 0.25, lead_time=2, min_lot=200)
    drive = add("E-DRIVE", "Motor and battery", 260, 1.6, lead_time=2, lot_multiple=20)
    saddle = add("SADDLE", "Saddle with post", 90, 0.05, lead_time=1, lot_multiple=100)
    brakes = add("BRAKES", "Brake set", 120, 0.12, lead_time=1, min_lot=300)
    wheels, forks, bars = {}, {}, {}
    for size in (20, 27, 28):
        rim = add(f"RIM-{size}", f"Rim with tyre, {size} inch", 120, 0.06, lead_time=1, lot_multiple=100)
        uses = {rim: 1, hub: 1, spoke: 28 if size == 20 else 36}
        on = {"Wheel building": (0.06, 2.5)}
        wheels[size] = add(f"WHEEL-{size}", f"Wheel, {size} inch", 260, 0.06, uses=uses, on=on)
        on = {"Welding": (0.04, 2.0)}
        forks[size] = add(f"FORK-{size}", f"Fork, {size} inch", 240, 0.08, uses={steel: 1.1}, on=on)
    for shape in ("Flat", "Swept"):
        on = {"Pre-assembly": (0.08, 1.5)}
        bars[shape] = add(f"BAR-{shape.upper()}", f"{shape} handlebar set", 170, 0.14, uses={alloy: 0.7}, on=on)
    frames = {}
    for style, tube, metres in (("City", steel, 4.2), ("Trek", alloy, 4), ("Trail", alloy, 3.8), ("Kids", steel, 2.6)):
        code, on = style.upper(), {"Tube cutting": (0.05, 3.0)}
        cut = add(f"CUT-{code}", f"{style} tube set", 210, 0.05, uses={tube: metres}, on=on)
        raw = add(f"RAW-{code}", f"{style} frame, welded", 480, 0.25, uses={cut: 1}, on={"Welding": (0.13, 5.0)})
        on = {"Paint shop": (0.07, 4.0)}
        frames[style] = add(f"FRAME-{code}", f"{style} frame, painted", 420, 0.15, uses={raw: 1, powder: 0.2}, on=on)
    season = np.array([0.6, 0.65, 0.7, 0.8, 0.9, 1, 1.15, 1.3, 1.4, 1.45, 1.4, 1.3, 1.15, 1, 0.9, 0.85])
    for code, name, style, size, shape, weekly in (
        ("CITY-3", "City bike, 3 gears", "City", 28, "Swept", 75),
        ("CITY-7", "City bike, 7 gears", "City", 28, "Swept", 60),
        ("E-CITY", "Electric city bike", "City", 28, "Swept", 35),
        ("TREK-24", "Trekking bike", "Trek", 28, "Flat", 70),
        ("E-TREK", "Electric trekking bike", "Trek", 28, "Flat", 40),
        ("TRAIL-27", "Mountain bike", "Trail", 27, "Flat", 65),
        ("E-TRAIL", "Electric mountain bike", "Trail", 27, "Flat", 25),
        ("KIDS-20", "Children's bike", "Kids", 20, "Flat", 55),
    )[::-1]:
        uses = {frames[style]: 1, forks[size]: 1, wheels[size]: 2, bars[shape]: 1, gears: 1, saddle: 1, brakes: 1}
        electric = code.startswith("E-")
        demand = 5 * np.round(weekly * season * random.uniform(0.75, 1.25, 16) / 5)
        on = {"Final assembly": (0.3 if electric else 0.2, 3.0)}
        stock = {"initial_stock": demand[0] + 10, "safety_stock": 10}
        add(code, name, 380, 0.7, uses=uses | ({drive: 1} if electric else {}), on=on, demand=demand, **stock)
    problem = _with_opening_stock(plant.problem()).replace(details=plant.unit_costs())
    capacity = np.repeat([[40.0], [104], [56], [72], [48], [120]], 16, axis=1)
    capacity[:, [7, 8, 13]] *= 0.8  # Good Friday, Easter Monday and Ascension Day
    receipts = np.zeros(problem.shape)
    receipts[problem.items.index(gears), 1] = 400
    setups = [problem.items.index(name) for name in ("CUT-CITY", "RAW-CITY", "FRAME-CITY", "WHEEL-28", "BAR-FLAT")]
    return problem.replace(
        capacity=capacity.round(1),
        max_overtime=[16, 48, 20, 32, 16, 64],
        receipts=receipts,
        initial_setup=[*setups, -1],
    )


def pump_plant() -> Problem:
    random = np.random.default_rng(11)
    shops = {
        "Casing": ("Machining centre 1", "Machining centre 2"),
        "Impeller": ("CNC lathe 1", "CNC lathe 2"),
        "Shaft": ("Grinding",),
        "Stator": ("Winding",),
        "Wet end": ("Hydraulics cell 1", "Hydraulics cell 2"),
        "Motor": ("Motor line",),
        "Pump": ("Assembly line 1", "Assembly line 2"),
    }
    resources = [*(name for names in shops.values() for name in names), "Test bench"]
    plant = Plant(date(2027, 1, 4), 20, {name: 5 * int(random.integers(9, 16)) for name in resources})

    def bought(code: str, name: str, count: int, holding: float, **details: Any) -> list[str]:
        return [
            plant.add(
                f"{code}-{101 + at}",
                f"{name}, size {at + 1}",
                10 * int(random.integers(6, 16)),
                holding * random.uniform(0.6, 1.4),
                lead_time=int(random.integers(1, 3)),
                **details,
            )
            for at in range(count)
        ]

    def made(code: str, name: str, count: int, holding: float, parts: list[tuple[list[str], float]]) -> list[str]:
        names = []
        for at in range(count):
            on = {
                shops[name][at % len(shops[name])]: (
                    round(random.uniform(0.06, 0.16), 2),
                    int(random.integers(2, 6)) / 2,
                )
            }
            details: dict[str, Any] = {"uses": {group[at * len(group) // count]: n for group, n in parts}, "on": on}
            if name == "Pump":
                on["Test bench"] = (0.04, 0.25)
                orders = np.round(random.gamma(4, random.uniform(2, 10), 20)) * (random.random(20) < 0.8)
                details |= {"demand": orders, "initial_stock": orders[0]}
            setup_cost = 10 * int(random.integers(12, 40))
            names.append(plant.add(f"{code}-{101 + at}", f"{name}, type {at + 1}", setup_cost, holding, **details))
        return names

    casings = made("CAS", "Casing", 30, 0.15, [(bought("CST", "Iron casting", 22, 0.12, min_lot=100), 1)])
    impellers = made("IMP", "Impeller", 30, 0.1, [(bought("BRZ", "Bronze blank", 15, 0.1), 1)])
    shafts = made("SHF", "Shaft", 16, 0.06, [(bought("BAR", "Steel bar", 6, 0.04, unit="m"), 0.4)])
    stators = made("STA", "Stator", 16, 0.2, [(bought("WIR", "Copper wire", 5, 0.05, unit="kg"), 1.5)])
    seals, bearings = bought("SEA", "Shaft seal", 10, 0.05, lot_multiple=50), bought("BRG", "Bearing", 10, 0.02)
    wet_ends = made("WET", "Wet end", 45, 0.2, [(casings, 1), (impellers, 1), (seals, 1)])
    motors = made("MOT", "Motor", 25, 0.3, [(stators, 1), (shafts, 1), (bearings, 2)])
    made("PMP", "Pump", 64, 0.6, [(wet_ends, 1), (motors, 1), (bought("BOX", "Carton", 6, 0.01), 1)])
    problem = _with_opening_stock(plant.problem()).replace(details=plant.unit_costs())
    need = _gross_need(problem)
    weekly = problem.unit_time @ need.mean(1) + problem.setup_time.sum(1) * 0.55
    capacity = np.repeat(8 * np.ceil(weekly[:, None] / 0.92 / 8), 20, axis=1)
    capacity[resources.index("Machining centre 1"), 10] /= 2  # spindle maintenance
    return problem.replace(capacity=capacity, max_overtime=8 * np.ceil(capacity[:, 0] / 14))


def _gross_need(problem: Problem) -> Floats:
    need = problem.demand.copy()
    for item in problem.parents_first:
        for component, quantity in problem.components_of[item]:
            need[component] += quantity * need[item]
    return need


def _with_opening_stock(problem: Problem) -> Problem:
    """Bought-in parts start with enough to cover their lead time."""
    need, stock = _gross_need(problem).cumsum(1), problem.initial_stock.copy()
    for item in np.flatnonzero(problem.lead_time):
        stock[item] = 10 * np.ceil(need[item, problem.lead_time[item]] * 1.1 / 10)
    return problem.replace(initial_stock=stock)


def bicycle_history(problem: Problem) -> str:
    """The year before, with errors of 15 to 35 %. The first item sells a fifth more than is forecast."""
    random, lines = np.random.default_rng(3), ["item,week,forecast,actual"]
    weeks = [f"{date.fromisoformat(f'{problem.periods[0]}-1') - timedelta(weeks=52 - at):%G-W%V}" for at in range(52)]
    for rank, item in enumerate(np.flatnonzero(problem.demand.any(1))):
        forecast = np.round(problem.demand[item].mean() * (1 + 0.3 * np.sin(np.arange(52) * np.pi / 26)))
        actual = np.round(forecast * random.normal(1 if rank else 1.2, 0.15 + 0.1 * (rank % 3), 52)).clip(0)
        rows = zip(weeks, forecast, actual + 0.0, strict=True)
        lines += [f"{problem.items[item]},{week},{expected:g},{sold:g}" for week, expected, sold in rows]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for sample, make in zip(SAMPLES[:4], (stool_workshop, bicycle_factory, pump_plant, dairy), strict=True):
        workbook = new_workbook()
        add_input_sheets(workbook, make())
        for sheet in [sheet for sheet in workbook if sheet.max_row == 1]:
            workbook.remove(sheet)
        workbook.save(sample.path)
    soap_works().save(SAMPLES[4].path)
    (FOLDER / "bicycle_history.csv").write_text(bicycle_history(bicycle_factory()), encoding="utf-8")
