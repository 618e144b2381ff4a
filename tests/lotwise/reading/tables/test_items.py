import pytest

from lotwise.data.provenance import stand_ins
from tests.lotwise.reading.tables.trials import WEEKS, trials


@trials("""
# MARC -> [4, 0, 50]
Material,Procurement type,In-house production,Planned Deliv. Time,Lot size,Fixed lot size,Base Unit of Measure
A,E,20,3,FX,50,ST
# Materialstamm -> [2, 0, 1]
Material;Beschaffungsart;Eigenfertigungszeit;Planlieferzeit;Basismengeneinheit
A;F;20;14;ST
# Artikel -> [4, 0, 0]
Artikelnummer;Wiederbeschaffungszeit (AT);Einheit
A;20;kg
# product.template -> [1, 0, 1]
Internal Reference,Name,Manufacturing Lead Time,Customer Lead Time,Unit of Measure,Cost,Sales Price
A,Pump,5,0,Units,12,30
# Item -> [2, 30, 1]
Item Code,Default Unit of Measure,Lead Time in days,Minimum Order Qty,Default Material Request Type
A,Nos,10,30,Purchase
# Items -> [3, 0, 25]
No.,Replenishment System,Lead Time Calculation,Reordering Policy,Reorder Quantity,Base Unit of Measure
A,Purchase,3W,Fixed Reorder Qty.,25,PCS
# Part -> [2, 40, 20]
PartNum,TypeCode,IUM,LeadTime (days),MinOrderQty,MfgLotMultiple
A,P,EA,14,40,20
# articles -> [4, 0, 50]
Référence;Délai (jours ouvrés);Quantité de lot fixe;Unité de stock
A;20;50;PCE
# artículos -> [1, 0, 1]
Código;Plazo de entrega;Unidad de plazo;Unidad
A;3;días;ud
# anagrafica articoli -> [2, 10, 5]
Codice;Lead time (gg);Lotto minimo;Lotto multiplo;UM
A;14;10;5;NR
# artikelen -> [4, 10, 1]
Artikelcode;Levertijd (werkdagen);Minimale bestelhoeveelheid;Eenheid
A;20;10;stuks
# parts -> [2, 0, 0]
Part,Lead time,LT unit
A,2,wks
# parts with units in the cell -> [2, 0, 0]
Part,Lead time
A,10 working days
# parts with a unit after the time -> [1, 0, 0]
Part,Lead time,Unit
A,3,days
# parts in months -> [5, 0, 0]
Part,Lead time (months)
A,1
# parts by rule -> [0, 0, 50]
Part,Lot sizing rule,Lot size,setup_cost
A,Fixed,50,9
# parts with a batch -> [0, 0, 0] ? Batch size
Part,Batch size,setup_cost
A,50,9
# parts with a largest lot -> [0, 0, 0]
Part,Max lot size,setup_cost
A,50,9
# parts that may be split -> [0, 0, 0]
item,unit,fractions,setup_cost
A,pcs,yes,9
# Teilestamm -> [2, 100, 0]
Teil;WBZ [Arbeitstage];Mindestlosgröße;ME
A;10;100;m
# Released products -> [2, 10, 5]
Item number,Purchase lead time (days),Min. order quantity,Multiple,Inventory unit
A,14,10,5,ea
# parts in a box -> [0, 0, 1] ? Pack qty
Part,UoM,Pack qty,setup_cost
A,Each,12,9
# parts with safety days -> [0, 0, 0] ? Safety stock (days)
Part,Safety stock (days),setup_cost
A,5,9
""")
def test_lead_time_minimum_and_multiple_as_erps_export_them(files, trial):
    trial.check(files, lambda problem: [problem.lead_time[0], problem.min_lot[0], problem.lot_multiple[0]])


@trials("""
# MM60 -> 0.2
Material,Price,Currency,Price unit
A,5200,EUR,100
# Artikelstamm -> 0.2
Artikel;EK-Preis;VK-Preis
A;52;99
# products -> 0.2
Product,Sales Price,Cost
A,99,52
# articles -> 0.2
Article;Prix d'achat;Prix de vente
A;52;99
# productos -> 0.2
Producto;Precio de coste
A;52
# articoli -> 0.2
Articolo;Costo medio
A;52
# artikelen -> 0.2
Artikel;Inkoopprijs
A;52
# parts -> 0.2
Part,Price per 100
A,5200
# items by the year -> 0.2
Item,Holding cost per year,Setup cost
A,10.4,5
# items with a rate -> 0.25
Item,Unit cost,Holding cost (% per year)
A,52,25
# items with a rate as such -> 0.25
Item,Unit cost,Carrying rate
A,52,25%
""")
def test_holding_costs_from_prices(files, trial):
    trial.check(files, lambda problem: problem.holding_cost[0])


@pytest.mark.parametrize("rule, periods", [(None, [2, 2]), ("nearest", [1, 2]), ("down", [1, 1])])
def test_lead_times_are_rounded_as_the_planner_says(files, rule, periods):
    problem = files.read(WEEKS | {"items.csv": "item,Lead time (days)\nA,8\nB,13"}, lead_times=rule, timetable="none")
    assert problem.lead_time.tolist() == periods


def test_a_locked_fraction_lets_pieces_be_split(files):
    items = "item,unit,setup_cost,holding_cost\nA,pcs,1,1\nB,pcs,1,1"
    tables = {"items.csv": items, "Locked lots.csv": "item,period,quantity\nA,2027-W09,2.5"}
    assert files.read(WEEKS | tables).lot_multiple.tolist() == [0, 1]


PRICED = WEEKS | {
    "items.csv": "item,unit_cost\nA,52\nB,104\nC,",
    "routing.csv": "item,resource,unit_time,setup_time\nA,M,0.1,2",
    "resources.csv": "resource,capacity,max_overtime\nM,40,5",
}


@pytest.mark.parametrize(
    "settings, holding, setup, overtime",
    [
        ({}, [0.2, 0.4, 0.3], [100, 100, 100], 100),
        ({"carrying_rate": 10, "hourly_rates": {"": 60}}, [0.1, 0.2, 0.15], [120, 0, 0], 90),
        ({"hourly_rates": {"": 60, "M": 30}, "order_cost": 25}, [0.2, 0.4, 0.3], [60, 25, 25], 45),
        ({"bucket": "month", "carrying_rate": 12}, [0.52, 1.04, 0.78], [100, 100, 100], 100),
    ],
)
def test_costs_are_derived_from_prices_and_rates(files, settings, holding, setup, overtime):
    problem = files.read(PRICED, **settings)
    assert problem.holding_cost.tolist() == pytest.approx(holding) and problem.setup_cost.tolist() == setup
    assert problem.overtime_cost[0] == overtime and stand_ins(problem)


def test_given_costs_win_and_real_rates_leave_no_stand_in(files):
    tables = {"items.csv": "item,unit_cost,holding_cost,setup_cost\nA,52,3,\nB,104,,7"}
    problem = files.read(PRICED | tables, carrying_rate=10, hourly_rates={"M": 60})
    assert problem.holding_cost.tolist() == pytest.approx([3, 0.2]) and problem.setup_cost.tolist() == [120, 7]
    assert not stand_ins(problem)


def test_demand_with_no_item_at_all_is_refused(files):
    assert "The item is missing" in files.refusal({"plan.xlsx": {"Demand": [["item", 1, 2], [None, 5]]}})
