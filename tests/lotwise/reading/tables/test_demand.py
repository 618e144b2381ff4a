import pytest

from tests.lotwise.reading.tables.trials import trials


@trials("""
# VA05 -> [10, 20] ? Confirmed Quantity
Sales Document,Item,Material,Delivery Date,Order Quantity,Confirmed Quantity,SU,Reason for Rejection,Overall Status
501,10,A,2027-03-01,10,10,PC,,Open
501,20,A,2027-03-02,7,0,PC,Z1,Completed
502,10,A,2027-03-09,20,15,PC,,Being processed
# Auftragsliste -> [10, 20]
Verkaufsbeleg;Position;Material;Lieferdatum;Auftragsmenge;Gelieferte Menge;Lieferstatus;Nettowert
501;10;A;01.03.2027;15;5;Teilweise beliefert;150,00
502;10;A;02.03.2027;7;7;Vollständig beliefert;70,00
503;10;A;09.03.2027;20;0;Nicht beliefert;200,00
# sale.order -> [10, 20]
Order Reference,Customer,Delivery Date,Status,Order Lines/Product,Order Lines/Quantity,Order Lines/Delivery Quantity
S01,Acme,2027-03-01,Sales Order,A,6,0
,,,,A,9,5
S02,Bolt,2027-03-02,Quotation Sent,A,50,0
,,,,A,60,0
S03,Bolt,2027-03-09,Locked,A,20,0
# sale_order_line -> [10, 20]
id,order_id,product_id,product_uom_qty,qty_delivered,qty_invoiced,state,commitment_date,price_unit
1,7,A,12,2,2,sale,2027-03-01,4.5
2,8,A,30,0,0,sent,2027-03-02,4.5
3,9,A,20,NULL,NULL,sale,2027-03-09,4.2
4,10,A,9,0,0,cancel,2027-03-09,4.2
# Sales Order Analysis -> [10, 20]
Date,Sales Order,Status,Customer,Item Code,Qty,Delivered Qty,Qty to Deliver,Billed Qty,Amount,Delivery Date
2027-01-05,SO-1,To Deliver and Bill,Acme,A,14,4,10,0,140,2027-03-01
2027-01-06,SO-2,To Bill,Acme,A,5,5,0,2,50,2027-03-02
2027-01-07,SO-3,To Deliver,Bolt,A,20,0,20,20,200,2027-03-09
# Sales Lines -> [12, 24]
Document Type,Document No.,Type,No.,Shipment Date,Quantity,Unit of Measure,Qty. per Unit of Measure,Quantity Shipped
Order,101,Item,A,2027-03-01,2,BOX,12,1
Quote,102,Item,A,2027-03-02,5,BOX,12,0
Order,103,G/L Account,8400,2027-03-02,1,,1,0
Order,103,Item,A,2027-03-09,24,PCS,1,0
# export_commande_1 -> [10, 20]
Réf. commande;Tiers;Date prévue de livraison;État;Réf. produit;Qté;Total HT
CO-1;Dupont;01/03/2027;Validée;A;10;100,00
(PROV2);Dupont;02/03/2027;Brouillon (à valider);A;40;400,00
CO-3;Martin;13/03/2027;En cours;A;20;200,00
CO-4;Martin;13/03/2027;Livrée;A;8;80,00
# Carnet de commandes -> [10, 20]
N° pièce;Code client;Référence;Désignation;Date livraison;Qté commandée;Qté livrée;Ligne soldée
BC1;C1;A;Pompe;01/03/2027;14;4;Non
BC2;C1;A;Pompe;02/03/2027;9;3;Oui
BC3;C2;A;Pompe;13/03/2027;20;0;Non
# SalesOrderSearchResults -> [10, 20]
Internal ID,Document Number,Name,Status,Item,Quantity,Quantity Fulfilled/Received,Expected Ship Date
11,SO1,Acme,Partially Fulfilled,A,15,5,3/1/2027
12,SO2,Acme,Pending Billing,A,6,6,3/2/2027
13,SO3,Bolt,Pending Fulfillment,A,20,0,3/13/2027
14,SO4,Bolt,Closed,A,30,0,3/13/2027
# OrderRel -> [10, 20]
OrderNum,OrderLine,PartNum,ReqDate,OurReqQty,OpenRelease,VoidRelease
5001,1,A,2027-03-01,10,True,False
5002,1,A,2027-03-02,33,False,False
5003,1,A,2027-03-09,20,True,False
# sale lines -> [10, 20]
Sale,Party,Product,Quantity,Unit,Shipping Date,Sale State
1,Acme,A,10,u,2027-03-01,Processing
2,Acme,A,15,u,2027-03-01,Quotation
3,Bolt,A,20,u,2027-03-09,Confirmed
4,Bolt,A,4,u,2027-03-09,Done
# Cartera de pedidos -> [10, 20]
Nº pedido;Cliente;Artículo;Fecha de entrega;Unidades pedidas;Unidades servidas;Situación
1;Sol;A;01/03/2027;12;2;Servido parcialmente
2;Sol;A;02/03/2027;5;5;Servido
3;Mar;A;13/03/2027;20;0;Pendiente de servir
4;Mar;A;13/03/2027;9;0;Presupuesto
# portafoglio ordini -> [10, 20]
Numero ordine;Ragione sociale;Cod. articolo;Data consegna prevista;Q.tà ordinata;Q.tà evasa;Stato riga
1;Rossi;A;01/03/2027;16;6;Parzialmente evasa
2;Rossi;A;02/03/2027;5;0;Annullata
3;Verdi;A;13/03/2027;20;0;Da evadere
# Verkooporderregels -> [10, 20]
Ordernummer;Debiteur;Artikelcode;Afleverdatum;Aantal besteld;Aantal geleverd;Orderstatus
1;Jansen;A;01-03-2027;11;1;Gedeeltelijk
2;Jansen;A;02-03-2027;5;0;Vervallen
3;Smit;A;13-03-2027;20;0;Open
# Order book March -> [10, 20]
Cust,Part #,Due,Qty,Shipped?,Notes
Acme,A,2027-03-01,10,,call first
Acme,A,2027-03-02,7,Y,
Bolt,A,2027-03-09,20,N,
# orders with a ship date -> [17, 20] ? Date shipped
Order,Item,Due date,Qty,Date shipped
1,A,2027-03-01,10,
2,A,2027-03-02,7,2027-02-25
3,A,2027-03-09,20,
# orders on hold -> [17, 20] ? 'Credit hold' in 1 row (quantity 7)
Order,Item,Due date,Qty,Status
1,A,2027-03-01,10,Open
2,A,2027-03-02,7,Credit hold
3,A,2027-03-09,20,Open
# orders by number -> [17, 20] ? 'Status 90' in 1 row (quantity 7)
Order,Item,Due date,Qty,Status
1,A,2027-03-01,10,20
2,A,2027-03-02,7,90
3,A,2027-03-09,20,20
# orders by letter -> [17, 20] ? Stat
Order,Item,Due date,Qty,Stat
1,A,2027-03-01,10,O
2,A,2027-03-02,7,C
3,A,2027-03-09,20,O
# orders by stage -> [10, 20] ? Tentative
Order,Item,Due date,Qty,Stage
1,A,2027-03-01,10,Tentative
2,A,2027-03-02,7,Lost
3,A,2027-03-09,20,Confirmed
# orders paid in advance -> [10, 20]
Order,Item,Due date,Qty,Financial Status,Fulfillment Status
1,A,2027-03-01,10,paid,unfulfilled
2,A,2027-03-02,7,paid,fulfilled
3,A,2027-03-09,20,pending,unfulfilled
# orders still to be invoiced -> [10, 20]
Order,Item,Due date,Qty,Status,Invoice Status
1,A,2027-03-01,10,Open,Fully Invoiced
3,A,2027-03-09,20,Open,Nothing to Invoice
# orders to ship complete -> [10, 20]
Order,Item,Due date,Qty,Shipping Advice
1,A,2027-03-01,10,Complete
3,A,2027-03-09,20,Partial
# orders of a retired customer -> [10, 20]
Order,Item,Due date,Qty,Customer Status,Approval Status
1,A,2027-03-01,10,Inactive,Approved
3,A,2027-03-09,20,Active,Approved
# orders undelivered -> [10, 20]
Order,Item,Due date,Order Qty,Undelivered Qty
1,A,2027-03-01,15,10
3,A,2027-03-09,20,20
# orders in percent -> [20, 20] ? % Delivered
Order,Item,Due date,Qty,% Delivered
1,A,2027-03-01,20,50
3,A,2027-03-09,20,0
# orders to be shipped -> [10, 20]
Order,Item,Due date,Qty ordered,Qty shipped,Qty to be shipped
1,A,2027-03-01,15,5,10
3,A,2027-03-09,20,0,20
# Aufträge in Kartons -> [12, 48]
Auftrag;Artikel;Termin;Menge;ME;Inhalt je Karton
1;A;01.03.2027;1;KAR;12
2;A;09.03.2027;4;KAR;12
# pedidos en cajas -> [12, 48]
Pedido;Producto;Fecha;Cajas;Unidades por caja
1;A;2027-03-01;1;12
2;A;2027-03-09;4;12
# orders in dozens -> [24, 20]
Item,Date,Qty,UoM
A,2027-03-01,2,Dozens
A,2027-03-09,20,Units
# orders and how they are packed -> [10, 20] ? Pack size
Item,Date,Qty,UoM,Pack size
A,2027-03-01,10,pcs,5
A,2027-03-09,20,pcs,5
# Absatzplanung -> [12, 20]
Artikel;Woche;Prognose;Auftragsbestand
A;2027-W09;10;12
A;2027-W10;20;5
# plan de demande -> [12, 20]
Article;Type;2027-W09;2027-W10
A;Prévision;10;20
A;Commandes fermes;12;5
# demand with two measures -> [12, 20]
SKU,Week,Forecast Qty,Order Qty
A,2027-W09,10,12
A,2027-W10,20,5
# vraag -> [12, 20]
Artikel;Week;Soort;Aantal
A;2027-W09;Prognose;10
A;2027-W09;Order;12
A;2027-W10;Prognose;20
# forecast in versions -> [22, 42] ? Version
Item,Version,Week,Qty
A,Budget,2027-W09,10
A,Latest,2027-W09,12
A,Budget,2027-W10,20
A,Latest,2027-W10,22
# prévisions -> [10, 20, 30]
Référence;janv-27;févr-27;mars-27;Total
A;10;20;30;60
# previsión de ventas -> [10, 20, 30]
Código;Descripción;Enero;Febrero;Marzo
A;Bomba;10;20;30
# previsioni -> [10, 0, 30]
Codice;Settimana;Quantità
A;9;10
A;11;30
# prévisions par semaine -> [10, 0, 30]
Article;Semaine;Quantité
A;S09;10
A;S11;30
# prognose per maand -> [10, 0, 30]
Artikel;Maand;Aantal
A;mrt 2027;10
A;mei 2027;30
# grouped orders -> [10, 20]
Customer,Product,Delivery Date,Quantity
Acme (2),,,30
Acme,A,2027-03-01,10
Acme,A,2027-03-09,20
# commandes avec totaux -> [10, 20]
Article;Client;Date;Qté
A;Dupont;2027-03-01;10
A;Martin;2027-03-09;20
Total A;;;30
Total général;;;30
# ordini con totali -> [10, 20]
Articolo;Cliente;Data;Quantità
A;Rossi;2027-03-01;10
A;Verdi;2027-03-09;20
Totale complessivo;;;30
# orders subtotalled -> [10, 20]
Item,Customer,Due,Qty
A,Acme,2027-03-01,10
A,Total Energies,2027-03-09,20
A,Subtotal,,30
# Backlog report -> [10, 20]
SO #,Cust PO,Part Num,Promise Dt,Qty Ord,Qty Shp,Qty B/O,Ext Price
1,77,A,2027-03-01,15,5,10,150
2,78,A,2027-03-09,20,0,20,200
# Auftragspositionen -> [10, 20]
Beleg-Nr.;Kd.-Nr.;Art.-Nr.;Bestätigter Liefertermin;Menge bestellt;Menge geliefert;Menge storniert;Pos.-Status
1;7;A;01.03.2027;16;4;2;teilgeliefert
2;7;A;01.03.2027;5;0;0;Storno
3;8;A;09.03.2027;20;0;0;erfasst
# Righe ordini -> [10, 20]
Nr. documento;Nr. articolo;Data spedizione;Quantità;Qtà spedita;Qtà inevasa
1;A;2027-03-01;12;2;10
2;A;2027-03-09;20;0;20
# Líneas de venta -> [10, 20]
Tipo documento;Nº documento;Nº producto;Fecha envío;Cantidad;Cantidad enviada
Pedido;1;A;2027-03-01;12;2
Oferta;2;A;2027-03-01;12;0
Pedido;3;A;2027-03-09;20;0
# Lignes vente -> [10, 20]
Type document;N° document;N° article;Date d'expédition;Quantité;Quantité ouverte
Commande;1;A;2027-03-01;12;10
Devis;2;A;2027-03-01;12;12
Commande;3;A;2027-03-09;20;20
# Orderregels -> [10, 20]
Order;Artikelnr.;Gewenste leverdatum;Aantal;Nog te leveren
1;A;2027-03-01;12;10
2;A;2027-03-09;20;20
# orders with two dates -> [30]
Order,Item,Due date,Revised date,Qty
1,A,2027-03-01,2027-03-08,10
2,A,2027-03-09,2027-03-09,20
# orders that are invoiced -> [15, 20] ? Qty invoiced
Order,Item,Due date,Qty,Qty invoiced
1,A,2027-03-01,15,5
2,A,2027-03-09,20,0
# orders with returns -> [10, 20]
Order,Order Type,Item,Due date,Qty
1,Standard,A,2027-03-01,10
2,Return,A,2027-03-01,4
3,Standard,A,2027-03-09,20
# orders flagged as quotes -> [10, 20]
Order,Item,Due date,Qty,Is Quote
1,A,2027-03-01,10,FALSE
2,A,2027-03-01,4,TRUE
3,A,2027-03-09,20,FALSE
# orders all closed but one -> [10, 20]
Order,Item,Due date,Qty,Open/Closed
1,A,2027-03-01,10,Open
2,A,2027-03-01,4,Closed
3,A,2027-03-09,20,Open
# orders with a docstatus -> [10, 20]
name,item_code,delivery_date,qty,docstatus
1,A,2027-03-01,10,1
2,A,2027-03-01,4,2
3,A,2027-03-09,20,1
# orders of an unknown system -> [10, 20] ? 'Wanted' is taken for the period
Item,Wanted,Qty
A,2027-03-01,10
A,2027-03-09,20
# orders by amount -> [10, 20]
Item,Date,Amount,Qty
A,2027-03-01,500,10
A,2027-03-09,900,20
# forecast and backlog -> [12, 20]
Item,Month,Statistical Forecast,Booked Qty
A,2027-03,10,12
A,2027-04,20,5
""")
def test_demand_as_erps_export_it(files, trial):
    trial.check(files, lambda problem: problem.demand[problem.items.index("A")].tolist(), beside={})


FORECAST = "item,2027-W09,2027-W10\nA,10,20"
ORDERS = "Order,Item,Due date,Qty\n1,A,2027-03-02,12\n2,A,2027-03-09,5"


@pytest.mark.parametrize("rule, demand, said", [(None, [12, 20], "use up"), ("add", [22, 25], "added to")])
def test_orders_beside_a_forecast(files, rule, demand, said):
    problem = files.read({"Forecast.csv": FORECAST, "Sales orders.csv": ORDERS}, forecast=rule)
    assert files.demand(problem) == {"A": demand} and files.warned(problem, said, "forecast")


def test_a_past_forecast_is_dropped_and_a_past_order_is_not(files):
    problem = files.read({"Forecast.csv": FORECAST, "Sales orders.csv": ORDERS}, horizon_start="2027-W10")
    assert files.demand(problem) == {"A": [32]} and files.warned(problem, "forecast for before", "10 units")


def test_two_forecasts_add_up_with_a_warning(files):
    problem = files.read({"Forecast north.csv": FORECAST, "Forecast south.csv": FORECAST.replace("10,20", "1,2")})
    assert files.demand(problem) == {"A": [11, 22]} and files.warned(problem, "sum of several", "north", "south")


@pytest.mark.parametrize("cells", [("1", "2", "0"), ("A", "B", ""), ("High", "Normal", "-"), ("hoch", "mittel", "")])
def test_priorities(files, cells):
    rows = "".join(f"\n{at},A,1,5,{cell}" for at, cell in enumerate(cells))
    problem = files.read({"demand.csv": f"order,item,period,quantity,priority{rows}"})
    assert problem.customer_orders["priority"].tolist() == [1, 2, float("inf")]


BOOK = "Item,Due date,Qty\nA,2027-01-13,7" + "".join(f"\nA,2027-03-{day:02},1" for day in range(1, 22))


def test_one_overdue_line_neither_starts_the_plan_nor_makes_it_daily(files, monkeypatch):
    monkeypatch.setenv("LOTWISE_TODAY", "2027-03-01")
    problem = files.read({"orders.csv": BOOK})
    assert problem.periods[0] == "2027-W09" and files.demand(problem) == {"A": [14, 7, 7]}
    assert files.warned(problem, "which is today", "--horizon-start")
    assert files.demand(files.read({"orders.csv": BOOK}, horizon_start="2027-01-11"))["A"][:2] == [7, 0]


def test_orders_before_the_capacity_table_are_overdue(files):
    tables = {"routing.csv": "item,resource,unit_time\nA,M,1", "capacity.csv": "resource,2027-W10,2027-W11\nM,40,40"}
    assert files.demand(files.read({"orders.csv": BOOK} | tables)) == {"A": [21, 7]}


def test_a_known_status_can_be_overruled_as_the_error_says(files):
    quotes = {"orders.csv": "Item,Period,Qty,Status\nA,1,5,Draft"}
    assert "1 row with Status 'Draft' (quantity 5)" in (message := files.refusal(quotes)) and "--status" in message
    assert files.demand(files.read(quotes, statuses={"Draft": "use"})) == {"A": [5]}


@pytest.mark.parametrize("plant, demand, stock", [(None, 12, 3), ("North", 5, 1), ("South", 7, 2)])
def test_plants_add_up_unless_one_is_named(files, plant, demand, stock):
    tables = {
        "demand.csv": "Plant,Item,Period,Qty\nNorth,A,1,5\nSouth,A,1,7",
        "stock.csv": "Plant,Item,Qty\nNorth,A,1\nSouth,A,2",
        "items.csv": "Plant,Item,setup_cost,holding_cost\nNorth,A,5,1\nSouth,A,9,1",
    }
    problem = files.read(tables, plant=plant)
    assert (problem.demand.sum(), problem.initial_stock[0]) == (demand, stock)
    assert problem.setup_cost[0] == (9 if plant == "South" else 5) and files.warned(problem, "as one") == (not plant)
