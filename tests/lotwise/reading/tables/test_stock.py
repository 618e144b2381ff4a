from tests.lotwise.reading.tables.trials import trials


@trials("""
# MB52 -> 7
Material,Plant,Storage Location,Base Unit of Measure,Unrestricted,Value Unrestricted,In Quality Insp.,Blocked
A,1000,0001,PC,4,40,3,0
A,1000,0002,PC,3,30,0,9
# Lagerliste -> 7
Artikelnummer;Lager;Bestand;davon gesperrt;In QS
A;Hauptlager;12;3;2
A;Sperrlager;50;0;0
# Bestand je Charge -> 7
Material;Charge;Menge;Bestandsart;Verfallsdatum
A;1;7;Frei verwendbar;31.12.2028
A;2;5;Qualitätsprüfung;31.12.2028
A;3;9;Frei verwendbar;15.02.2027
# stock.quant -> 7
Product,Location,Lot/Serial Number,Quantity,Unit of Measure
A,WH/Stock/Shelf 1,L1,7,Units
A,Partners/Customers,L1,40,Units
A,Partners/Vendors,L1,-52,Units
A,Virtual Locations/Scrap,L1,5,Units
# stock by usage -> 7
product_id,location_id,usage,quantity
A,8,internal,7
A,5,customer,40
A,14,inventory,5
A,15,production,9
# Stock Balance -> 7
Item,Warehouse,Stock UOM,Balance Qty,Balance Value,Opening Qty,Opening Value,In Qty,Out Qty,Valuation Rate
A,Stores - X,Nos,7,70,30,300,2,25,10
A,Rejected - X,Nos,2,20,0,0,2,0,10
# Stock summary -> 7
Item,Opening Qty,Inward,Outward,Closing Qty
A,30,2,25,7
# Stock report -> 7
Item,Opening stock,Current stock
A,30,7
# Stock movements -> 7
Item,Opening Stock,Receipts,Issues,Balance
A,30,2,25,7
# Item Ledger Entries -> 7
Posting Date,Entry Type,Item No.,Location Code,Quantity
2027-01-04,Purchase,A,MAIN,20
2027-01-11,Sale,A,MAIN,-13
# État du stock -> 7
Réf.;Dépôt;Lot;Qté en stock;Statut qualité;DLUO
A;Principal;1;7;Accepté;2028-01-01
A;Principal;2;4;Refusé;2028-01-01
A;Principal;3;5;Accepté;2027-01-31
# mouvements de stock -> 7
Article;Stock initial;Entrées;Sorties;Stock final
A;30;2;25;7
# InventoryBalance -> 7
Item,Location,Bin Number,Status,On Hand,Available
A,Main,B1,Good,7,7
A,Main,B2,Damaged,4,0
# PartBin -> 7
PartNum,WarehouseCode,BinNum,OnhandQty,NonNettable
A,MAIN,1,7,False
A,MAIN,2,6,True
# existencias -> 7
Código;Almacén;Stock actual;Stock bloqueado
A;Central;9;2
A;Devoluciones;5;0
# giacenze di magazzino -> 7
Codice articolo;Deposito;Esistenza;Stato lotto;Data scadenza
A;Centrale;7;Disponibile;2028-01-01
A;Centrale;4;In collaudo;2028-01-01
A;Centrale;3;Disponibile;2026-01-01
# Voorraadlijst -> 7
Artikelcode;Magazijn;Beginvoorraad;Eindvoorraad
A;Hoofd;30;9
A;Winkel;0;-2
# stock history by week -> 7
Item,Week ending,On hand
A,2027-02-14,30
A,2027-02-28,7
A,2027-02-21,12
# Bestandsentwicklung -> 7
Stichtag;Artikel;Lagerort;Bestand
31.01.2027;A;1;30
31.01.2027;A;2;5
28.02.2027;A;1;7
# stock by receipt -> 7
Item,Batch,Date,Qty
A,1,2027-01-04,3
A,2,2027-02-01,4
# stock of two dates -> 7
Item,Date,Qty
A,2027-01-04,3
A,2027-02-01,7
# stock with an owner -> 12 ? Owner
Item,Owner,Qty
A,Own,7
A,Customer consignment,5
# stock in named stores -> 12 ? Customer Service Store
Item,Warehouse,Qty
A,Quality Street depot,7
A,Customer Service Store,5
# stock with a quality column -> 7
Item,Lot,Qty,QC
A,1,7,Pass
A,2,5,Fail
# stock with a hold reason -> 7
Item,Lot,Qty,Hold reason
A,1,7,
A,2,5,Wet cartons
# stock with special kinds -> 12 ? Special Stock
Material,Special Stock,Unrestricted
A,,7
A,W,5
# stock in grams -> 7.5
Item,Qty,UoM
A,3,KG
A,4,KG
A,500,G
# Inventory valuation -> 7
Item Number,Site,Physical inventory,Inventory status,Inventory value
A,1,7,Available,70
A,1,3,Blocking,30
# Lagerbestände -> 7
Teil;Menge gesamt;Menge gesperrt
A;9;2
# stock with reservations -> 9
Item,On hand,Reserved,Free stock
A,9,2,7
# stock by lot -> 7
SKU,Lot,Qty,Exp.
A,1,7,2028-01-01
A,2,4,2027-01-01
# stock with a grade -> 7 ? Quality
Item,Lot,Qty,Quality
A,1,3,1
A,2,4,2
# stock of two years -> 7
Material,Year,Period,Stock
A,2026,12,30
A,2027,1,7
# stock on a day -> 7 ? is taken for the quantity
Item,Qty 28.02.2027
A,7
# stock in and out -> 7
Item,Date,Qty in,Qty out,Balance
A,2027-01-04,20,0,20
A,2027-01-11,0,13,7
# stock booked twice a day -> 27 ? keep only the last
Item,Date,Qty in,Qty out,Balance
A,2027-01-04,20,0,20
A,2027-01-04,0,13,7
# stock ledger of two stores -> 9
Item,Warehouse,Date,Balance Qty
A,North,2027-01-04,20
A,South,2027-01-05,2
A,North,2027-01-11,7
# stock as a journal -> 7
Item,Date,Qty
A,2027-01-04,20
A,2027-01-11,-13
# stock in kilos and tonnes -> 1500
Artikel;Bestand;Einheit
A;500;kg
A;1;t
# voorraad per partij -> 7
Artikel;Partij;Aantal;Geblokkeerd;THT-datum
A;1;7;Nee;2028-01-01
A;2;3;Ja;2028-01-01
A;3;3;Nee;2026-01-01
""")
def test_stock_as_erps_export_it(files, trial):
    trial.check(files, lambda problem: problem.initial_stock[0])


def test_a_negative_sum_is_a_warning(files):
    stock = "Item,Qty,Expiry\nA,4,2027-03-09\nB,2,\nB,-5,"
    problem = files.read({"demand.csv": "item,2027-W09,2027-W10\nA,1,1\nB,1,1", "stock.csv": stock})
    assert problem.initial_stock.tolist() == [4, 0]
    assert files.warned(problem, "negative", "B (-3)")


def test_a_location_can_be_overruled(files):
    tables = {"demand.csv": "item,1\nA,1", "stock.csv": "Item,Location,Qty\nA,Main,4\nA,In transit,5\nA,Annex,2"}
    assert files.read(tables).initial_stock[0] == 6
    assert files.read(tables, statuses={"In transit": "use", "Annex": "skip"}).initial_stock[0] == 9


def test_stock_may_name_its_items_by_description(files):
    items = "item,description,setup_cost,holding_cost\nA,Pump,1,1"
    problem = files.read({"demand.csv": "item,1\nA,1", "items.csv": items, "stock.csv": "Product Name,Qty\nPump,4"})
    assert problem.initial_stock[0] == 4
