import pytest

DEMAND = {"demand.csv": "item,1\nBIKE,1"}
BIKE = {("BIKE", "WHEEL"): 2, ("WHEEL", "SPOKE"): 36, ("BIKE", "FRAME"): 1}
ROWS = ("BIKE,1", "WHEEL,2", "SPOKE,36", "FRAME,1")


def indented(levels, rows=ROWS):
    return "Level,Part,Qty\n" + "\n".join(f"{level},{row}" for level, row in zip(levels.split(), rows, strict=True))


@pytest.mark.parametrize(
    "bom",
    [
        *map(indented, ["0 1 2 1", "1 2 3 2", "0 .1 ..2 .1", "0 0.1 ..2 0.1", "1 1.1 1.1.1 1.2", "0 1 1.1 2"]),
        indented("L0 L1 L2 L1"),
        "Part,Qty\nBIKE,1\n  WHEEL,2\n    SPOKE,36\n  FRAME,1",
        "Level 0,Level 1,Level 2,Qty\nBIKE,,,\n,WHEEL,,2\n,,SPOKE,36\n,FRAME,,1",
        "Level,Part,Cumulative qty\n0,BIKE,1\n1,WHEEL,2\n2,SPOKE,72\n1,FRAME,1",
        "Parent,Component,Qty,Source\nBIKE,SET,2,Phantom\nSET,WHEEL,1,Make\nBIKE,FRAME,1,Buy\nWHEEL,SPOKE,36,Buy",
        "Parent,Component,Qty,Phantom\nBIKE,SET,1,\nSET,FRAME,1,x\nBIKE,WHEEL,2,\nWHEEL,SPOKE,36,",
        "Level,Item,Qty\n0,BIKE,\n1,WHEEL,2\n2,SPOKE,36\n1,FRAME,1",
        "Product,Level,Component,Qty\nBIKE,1,WHEEL,2\nBIKE,2,SPOKE,36\nBIKE,1,FRAME,1",
        "Level,Parent,Component,Qty\n1,BIKE,WHEEL,2\n1,BIKE,FRAME,1\n2,WHEEL,SPOKE,36",
        "BOM for BIKE\n\nLevel,Component,Qty\n1,WHEEL,2\n2,SPOKE,36\n1,FRAME,1",
        "Parent,Component,Qty\nBIKE,WHEEL,2\n,FRAME,1\nWHEEL,SPOKE,36",
        "Parent,Component,Qty\nBIKE,,\n,WHEEL,2\n,FRAME,1\n\nWHEEL,,\n,SPOKE,36",
        "Parent,Base qty,Component,Qty\nBIKE,10,WHEEL,20\n,,FRAME,10\nWHEEL,,SPOKE,36",
        "Parent,Component,Qty\nBIKE,WHEEL,1\nBIKE,FRAME,1\nWHEEL,SPOKE,36\nBIKE,WHEEL,1",
        "Parent,Component,Qty,Scrap\nBIKE,WHEEL,1.6,25%\nBIKE,FRAME,1,-\nWHEEL,SPOKE,30,20",
        "Parent,Component,Qty,Phantom\nBIKE,SET,2,x\nSET,WHEEL,1,\nSET,HALF,1,yes\nHALF,FRAME,0.5,no\nWHEEL,SPOKE,36,",
        "Level,Part,Qty,Special procurement\n0,BIKE,1,\n1,SET,1,50\n2,WHEEL,2,\n3,SPOKE,36,\n1,FRAME,1,",
        "Parent,Component,Qty,BOM type\nBIKE,SET,1,\nSET,WHEEL,2,Kit\nSET,FRAME,1,Kit\nWHEEL,SPOKE,36,",
        indented("0 1 2 1 2 1", ("BIKE,1", "WHEEL,1", "SPOKE,36", "WHEEL,1", "SPOKE,36", "FRAME,1")),
        "Level,Parent,Component,Qty\n1,BIKE,WHEEL,1\n2,WHEEL,SPOKE,36\n1,BIKE,WHEEL,1\n2,WHEEL,SPOKE,36\n1,BIKE,FRAME,1",
    ],
)
def test_one_bom_in_many_forms(files, bom):
    problem = files.read(DEMAND | {"bom.csv": bom})
    assert (files.bom(problem), len(problem.items)) == (BIKE, 4)


def test_cumulative_quantities(files):
    bom = indented("0 1 2 1 0 1 2", ("BIKE,1", "WHEEL,2", "SPOKE,72", "FRAME,1", "TRIKE,1", "WHEEL,3", "SPOKE,108"))
    assert "--cumulative-bom" in files.refusal(DEMAND | {"bom.csv": bom})
    assert files.bom(files.read(DEMAND | {"bom.csv": bom}, cumulative_bom=True)) == BIKE | {("TRIKE", "WHEEL"): 3}


def test_a_subtree_in_two_files_counts_once(files):
    trike = indented("0 1 2", ("TRIKE,1", "WHEEL,3", "SPOKE,36"))
    problem = files.read(DEMAND | {"bom 1.csv": indented("0 1 2 1"), "bom 2.csv": trike})
    assert files.bom(problem) == BIKE | {("TRIKE", "WHEEL"): 3}


def test_a_phantom_in_items_needs_no_costs_and_gets_no_lots(files):
    items = "item,setup_cost,holding_cost,phantom\nBIKE,1,1,\nSET,,,yes\nWHEEL,1,1,"
    problem = files.read(DEMAND | {"items.csv": items, "bom.csv": "parent,component,quantity\nBIKE,SET,2\nSET,WHEEL,3"})
    assert (problem.items, files.bom(problem)) == (("BIKE", "WHEEL"), {("BIKE", "WHEEL"): 6})


@pytest.mark.parametrize(
    ("bom", "words"),
    [
        (indented("0 1 3 1"), ["cell A4", "Level 3"]),
        (indented("0 1 two 1"), ["cell A4", "'two'"]),
        ("Level,Component,Qty\n.1,WHEEL,2\n..2,SPOKE,36", ["end item", "level 0"]),
        ("parent,component,quantity\nBIKE,BIKE,1\nA,B,1\nB,C,1\nC,A,1", ["BIKE > BIKE", "A > B", "B > C"]),
        ("parent,component,quantity,base_quantity\nBIKE,A,1,0\nBIKE,B,,1\nBIKE,,1,1", ["D2", "C3", "B4"]),
        ("parent,component,quantity\nBIKE,SCRAP,-1", ["C2", "negative"]),
        ("parent,component\nBIKE,WHEEL", ["quantity", "--column"]),
    ],
)
def test_faults(files, bom, words):
    message = files.refusal(DEMAND | {"bom.csv": bom})
    assert all(word in message for word in words), message
