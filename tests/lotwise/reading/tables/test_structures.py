from tests.lotwise.reading.tables.trials import WEEKS, trials


@trials("""
# CS03 -> {"X": 2} ? several alternative BOMs
Material,Plant,Alternative BOM,Base quantity,Item,ICt,Component,Quantity,Un,Valid From,Valid to
A,1000,1,100,0010,L,X,200,PC,2020-01-01,9999-12-31
A,1000,1,100,0020,L,Y,100,PC,2020-01-01,2026-12-31
A,1000,2,100,0010,L,Z,100,PC,2020-01-01,9999-12-31
# Stückliste je Werk -> {"X": 2} ? plants
Werk;Baugruppe;Komponente;Menge
1000;A;X;2
2000;A;X;2
# Stückliste mit Gültigkeit -> {"X": 2}
Baugruppe;Komponente;Menge;Gültig ab;Gültig bis
A;X;1;01.01.2020;31.12.2026
A;X;2;01.01.2027;
A;Y;1;01.01.2028;
# bom with dates only from -> {"X": 2}
Parent,Component,Qty,Effective Date
A,X,1,2020-01-01
A,X,2,2027-01-01
# mrp.bom -> {"X": 2, "Y": 0.5}
Product,Quantity,BoM Type,BoM Lines/Component,BoM Lines/Quantity,By-products/By-product,By-products/Quantity
A,10,Manufacture this product,X,20,Z,3
,,,Y,5,,
# BOM -> {"X": 2}
ID,Item,Is Active,Is Default,Quantity,Item Code (Items),Qty (Items)
BOM-A-001,A,1,0,1,Y,5
BOM-A-002,A,1,1,1,X,2
# Production BOM Lines -> {"X": 2.2}
Production BOM No.,Version Code,Status,Type,No.,Quantity per,Scrap %
A,V1,Closed,Item,Y,1,0
A,V2,Certified,Item,X,2,10
A,V3,Under Development,Item,Z,3,0
# PartMtl -> {"X": 2}
PartNum,RevisionNum,Approved,MtlSeq,MtlPartNum,QtyPer
A,A,True,10,X,2
A,B,False,10,Y,3
# bom by revision -> {"X": 2}
Assembly,Rev,Component,Qty
A,A,X,1
A,A,Y,1
A,B,X,2
# bom with a default -> {"X": 2}
Assembly,Version,Default,Component,Qty
A,1,No,Y,1
A,2,Yes,X,2
# BillOfMaterials -> {"X": 2.5}
Assembly,Member Item,Member Quantity,Component Yield,Effective Start Date,Effective End Date
A,X,2,80%,2026-01-01,
A,Y,1,100%,2025-01-01,2025-12-31
# nomenclatures -> {"X": 2.5}
Article composé;Composant;Qté;Rendement (%);Date début validité;Date fin validité
A;X;2;80;2026-01-01;
A;Y;1;100;2025-01-01;2025-12-31
# nomenclature avec sous-produits -> {"X": 2}
Produit;Composant;Quantité;Nature
A;X;2;Composant
A;Z;1;Sous-produit
# escandallos -> {"X": 2.1}
Artículo padre;Componente;Cantidad;% Merma;Versión;Estado
A;Y;1;0;1;Obsoleta
A;X;2;5;2;Activa
# distinta base -> {"X": 2}
Codice padre;Codice figlio;Quantità impiego;Data inizio;Data fine
A;X;2;2026-01-01;
A;Y;1;2025-01-01;2025-12-31
# Stuklijsten -> {"X": 2.2}
Hoofdartikel;Onderdeel;Aantal;Uitval %;Ingangsdatum;Einddatum
A;X;2;10;2026-01-01;
A;Y;1;0;2025-01-01;2025-12-31
# recipes -> {"X": 2}
Product,Material,Qty,In/Out
A,X,2,Input
A,Z,1,Output
# Rezeptur -> {"X": 2}
Erzeugnis;Komponente;Menge
A;X;2
A;Z;-0,5
# bom with shares -> {"X": 1.2, "Y": 0.8}
Material,Component,Quantity,AltItemGroup,Usage Prob.
A,X,2,01,60
A,Y,2,01,40
# bom with ranks -> {"X": 2, "Z": 1}
Parent,Component,Qty,Alt Group,Priority
A,Y,2,G1,2
A,X,2,G1,1
A,Z,1,,
# bom with a flag -> {"X": 2}
Parent,Component,Qty,Substitute?
A,X,2,
A,Y,2,Y
# bom naming the substitute -> {"X": 2}
Parent,Component,Qty,Substitute
A,X,2,Z
# bom allowing substitutes -> {"X": 2, "Y": 1}
Parent,Component,Qty,Allow Alternative Item
A,X,2,1
A,Y,1,0
# bom of parts with a status -> {"X": 2, "Y": 1}
Parent,Component,Qty,Component Status
A,X,2,Active
A,Y,1,Obsolete
# bom with changes marked -> {"X": 2, "Y": 1} ? Change
Parent,Component,Qty,Change
A,X,2,Current
A,Y,1,New
# bom with drawing revisions -> {"X": 2, "Y": 1}
Parent,Component,Rev,Qty
A,X,3,2
A,Y,1,1
# bom per thousand -> {"X": 0.25}
Parent,Component,Qty per 1000
A,X,250
# Product structure -> {"X": 2.2}
Parent Part,Component Part,Qty/Assembly,Scrap Factor (%),Phase In,Phase Out
A,X,2,10,2026-01-01,
A,Y,1,0,2024-01-01,2025-12-31
# Stücklistenpositionen -> {"X": 2}
Oberteil;Pos;Unterteil;Einsatzmenge;Einlaufdatum;Auslaufdatum
A;10;X;2;01.01.2026;
A;20;Y;1;01.01.2024;31.12.2025
# formulas -> {"X": 0.25, "Y": 0.75}
Product,Ingredient,Qty,Batch Qty,Line type
A,X,25,100,Ingredient
A,Y,75,100,Ingredient
A,Z,5,100,Co-product
# bom of two states -> {"X": 2}
Parent,BOM No,BOM Status,Component,Qty
A,B1,Inactive,Y,1
A,B2,Active,X,2
# bom twice under two numbers -> {"X": 2} ? several
Parent,BOM No,Component,Qty
A,B1,X,2
A,B2,X,3
# bom with a number in each line -> {"X": 2, "Y": 3}
Parent,BOM ID,Component,Qty
A,1,X,2
A,1,Y,3
# bom with primaries -> {"X": 2}
Parent,Component,Qty,Usage type
A,X,2,Primary
A,Y,2,Alternate
# indented bom with an ended branch -> {"X": 2}
Level,Part,Qty,Valid to
0,A,1,
1,Y,1,2025-01-01
1,X,2,
""")
def test_boms_as_erps_export_them(files, trial):
    def needs(problem):
        return {part: need for (_, part), need in files.bom(problem).items()}

    trial.check(files, needs)


@trials("""
# bom -> 0.25
Parent,Component,Qty,Unit
A,X,250,g
# Stückliste -> 0.25
Baugruppe;Komponente;Menge (g)
A;X;250
# distinta -> 0.25
Padre;Componente;Qtà;U.M.
A;X;250;GR
# recipe -> 0.90718474
Product,Ingredient,Amount,Measure
A,X,2,lbs
""")
def test_a_line_is_converted_to_its_components_unit(files, trial):
    beside = {"demand.csv": "item,1\nA,1", "items.csv": "item,unit,setup_cost,holding_cost\nA,pcs,1,2\nX,kg,1,1"}
    trial.check(files, lambda problem: files.bom(problem)["A", "X"], beside)


def test_without_dated_periods_validity_is_judged_today(files):
    bom = "parent,component,quantity,Valid to\nA,X,1,2001-01-01\nA,Y,1,2199-01-01"
    problem = files.read({"demand.csv": "item,1\nA,1", "bom.csv": bom})
    assert files.bom(problem) == {("A", "Y"): 1} and files.warned(problem, "as of today")


def test_a_bought_item_uses_no_routing_and_no_components(files):
    tables = {
        "items.csv": "item,Make or buy,setup_cost,holding_cost\nA,Buy,1,1\nX,Buy,1,1",
        "bom.csv": "parent,component,quantity\nA,X,1",
        "routing.csv": "item,resource,unit_time\nA,M,1",
    }
    problem = files.read(WEEKS | tables)
    assert not files.bom(problem) and not problem.unit_time.any() and files.warned(problem, "bought")
