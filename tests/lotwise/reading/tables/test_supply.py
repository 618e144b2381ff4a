from tests.lotwise.reading.tables.trials import trials


@trials("""
# ME2M -> [4, 6]
Purchasing Document,Item,Material,Deletion Indicator,Deliv. Date,Order Qty,Still to be delivered (qty),Deliv. Compl.
45001,10,A,,2027-03-02,9,4,
45001,20,A,L,2027-03-02,50,50,
45002,10,A,,2027-03-09,6,6,
45003,10,A,,2027-03-09,8,1,X
# Offene Bestellungen -> [4, 6]
Bestell-Nr.;Lieferant;Artikel-Nr.;Liefertermin;Bestellt;Geliefert;Erledigt
1;Huber;A;02.03.2027;9;5;nein
2;Huber;A;02.03.2027;9;0;ja
3;Maier;A;09.03.2027;6;0;nein
# purchase.order -> [4, 6]
Order Reference,Vendor,Expected Arrival,Status,Order Lines/Product,Order Lines/Quantity,Order Lines/Received Qty
P1,Azure,2027-03-02,Purchase Order,A,5,1
P2,Azure,2027-03-02,RFQ Sent,A,70,0
P3,Wood,2027-03-09,Purchase Order,A,6,0
# Purchase Order Analysis -> [4, 6]
Date,Required By,Purchase Order,Status,Supplier,Item Code,Qty,Received Qty,Pending Qty,Billed Qty
2027-01-04,2027-03-02,PO-1,To Receive and Bill,Azure,A,5,1,4,0
2027-01-05,2027-03-09,PO-2,To Receive,Azure,A,6,0,6,6
# Purchase Lines -> [20, 6]
Document No.,Buy-from Vendor No.,Type,No.,Expected Receipt Date,Quantity,Quantity (Base),Outstanding Quantity
1,V1,Item,A,2027-03-02,3,30,2
2,V1,Item,A,2027-03-09,6,6,6
# Commandes fournisseur -> [4, 6]
Réf.;Fournisseur;Produit;Date de livraison prévue;Qté;Statut
CF1;Acier;A;2027-03-02;4;Commandé - En attente de réception
CF2;Acier;A;2027-03-02;9;Tous les produits reçus
CF3;Acier;A;2027-03-09;6;Approuvée
# OpenPurchaseOrders -> [4, 6]
Document Number,Vendor,Item,Quantity,Quantity Received,Expected Receipt Date,Status
PO1,V,A,7,3,2027-03-02,Pending Billing/Partially Received
PO2,V,A,6,0,2027-03-09,Pending Receipt
PO3,V,A,8,8,2027-03-09,Fully Billed
# PORel -> [4, 6]
PONum,VendorID,PartNum,DueDate,RelQty,ReceivedQty,OpenRelease
1,V,A,2027-03-02,7,3,1
2,V,A,2027-03-09,6,0,1
3,V,A,2027-03-09,9,2,0
# pedidos a proveedores -> [4, 6]
Pedido;Proveedor;Artículo;Fecha prevista;Cantidad;Cantidad recibida;Estado
1;Hierros;A;2027-03-02;7;3;Recibido parcialmente
2;Hierros;A;2027-03-09;6;0;Enviado
3;Hierros;A;2027-03-09;9;0;Cancelado
# ordini di acquisto -> [4, 6]
Ordine;Fornitore;Articolo;Data arrivo;Quantità;Quantità ricevuta
1;Ferro;A;2027-03-02;7;3
2;Ferro;A;2027-03-09;6;0
# Openstaande inkooporders -> [4, 6]
Inkooporder;Leverancier;Artikel;Ontvangstdatum;Besteld;Ontvangen
1;Staal;A;2027-03-02;7;3
2;Staal;A;2027-03-09;6;0
# inbound shipments -> [4, 6]
PO,Supplier,Part,ETA,Qty,Status
1,V,A,2027-03-02,4,Shipped
2,V,A,2027-03-09,6,Dispatched
3,V,A,2027-03-09,9,Received
# purchases on their way -> [4, 6] ? Qty Shipped
PO,Supplier,Part,ETA,Qty,Qty Shipped
1,V,A,2027-03-02,4,4
2,V,A,2027-03-09,6,0
# purchases as confirmed -> [4, 6]
PO,Supplier,Part,Delivery Date,Order Qty,Confirmed Qty
1,V,A,2027-03-02,5,4
2,V,A,2027-03-09,6,
# Bestellpositionen -> [4, 6]
Bestellung;Kreditor;Material;Lieferdatum;Bestellmenge;WE-Menge;Endlief.-Kz.
1;7;A;02.03.2027;9;5;
2;7;A;02.03.2027;9;8;X
3;7;A;09.03.2027;6;0;
# POs outstanding -> [4, 6] ? Balance
PO #,Vendor,Stock Code,Due,Ordered,Rec'd,Balance
1,V,A,2027-03-02,9,5,4
2,V,A,2027-03-09,6,0,6
# achats en cours -> [4, 6]
Cde;Fournisseur;Code article;Date réception prévue;Qté cdée;Qté réceptionnée
1;V;A;2027-03-02;9;5
2;V;A;2027-03-09;6;0
""")
def test_receipts_as_erps_export_them(files, trial):
    trial.check(files, lambda problem: problem.receipts[0].tolist())


def open_orders(problem):
    """The open quantity, the start, the finish and whether it has begun, of one order after the other."""
    return [
        float(order[name]) for order in problem.production_orders for name in ("quantity", "start", "period", "started")
    ]


@trials("""
# COOIS -> [4, 0, 1, 1, 6, 1, 1, 0]
Order,Material,Order Type,Target Qty,Delivered Qty,Unit,Bas. start date,Basic fin. date,System Status
1001,A,PP01,9,5,PC,2027-03-02,2027-03-09,REL  PCNF PRC  GMPS MACM PDLV SETC
1002,A,PP01,6,0,PC,2027-03-08,2027-03-10,CRTD MANC PRC  SETC
1003,A,PP01,9,8,PC,2027-03-01,2027-03-03,TECO CNF  PRC  SETC
# Fertigungsaufträge -> [4, 0, 0, 1, 6, 1, 1, 0]
FA-Nr.;Artikel;Sollmenge;Istmenge;Start;Ende;Status
1;A;9;5;01.03.2027;03.03.2027;in Arbeit
2;A;6;0;08.03.2027;10.03.2027;eingeplant
3;A;7;6;01.03.2027;02.03.2027;fertiggemeldet
# mrp.production -> [4, 0, 0, 1, 6, 1, 1, 0]
Reference,Scheduled Date,Product,Component Status,Quantity To Produce,State
MO/1,2027-03-02,A,Available,4,In Progress
MO/2,2027-03-09,A,Not Available,6,Confirmed
MO/3,2027-03-02,A,,50,Done
# Work Order -> [4, 0, 1, 1, 6, 1, 1, 0]
ID,Status,Item To Manufacture,Qty To Manufacture,Manufactured Qty,Planned Start Date,Expected Delivery Date
WO-1,In Process,A,9,5,2027-03-02,2027-03-09
WO-2,Not Started,A,6,0,2027-03-09,2027-03-10
WO-3,Completed,A,6,6,2027-03-01,2027-03-02
# Prod. Order Lines -> [4, 0, 0, 1, 6, 1, 1, 0]
Status,Prod. Order No.,Item No.,Quantity,Finished Quantity,Remaining Quantity,Due Date
Released,1,A,9,5,4,2027-03-02
Firm Planned,2,A,6,0,6,2027-03-09
Finished,3,A,9,8,1,2027-03-02
# JobHead -> [4, 0, 0, 1, 6, 1, 1, 0]
JobNum,PartNum,ProdQty,QtyCompleted,StartDate,DueDate,JobClosed,JobComplete
J1,A,9,5,2027-03-01,2027-03-02,False,False
J2,A,6,0,2027-03-08,2027-03-09,False,False
J3,A,9,8,2027-03-01,2027-03-02,False,True
# OF en cours -> [4, 0, 0, 1, 6, 1, 1, 0]
N° OF;Article;Qté prévue;Qté réalisée;Date début;Date fin;Statut
1;A;9;5;2027-03-01;2027-03-02;En cours
2;A;6;0;2027-03-08;2027-03-09;Ferme
3;A;9;0;2027-03-01;2027-03-02;Soldé
# órdenes de fabricación -> [4, 0, 0, 1, 6, 1, 1, 0]
OF;Artículo;Cantidad planificada;Cantidad fabricada;Fecha inicio;Fecha fin;Estado
1;A;9;5;2027-03-01;2027-03-02;En curso
2;A;6;0;2027-03-08;2027-03-09;Lanzada
# ordini di produzione -> [4, 0, 0, 1, 6, 1, 1, 0]
ODP;Articolo;Qtà da produrre;Qtà prodotta;Data inizio;Data fine;Stato
1;A;9;5;2027-03-01;2027-03-02;Iniziato
2;A;6;0;2027-03-08;2027-03-09;Lanciato
# werkorders -> [4, 0, 0, 1, 6, 1, 1, 0]
Werkorder;Artikel;Gepland aantal;Gereed gemeld;Startdatum;Einddatum;Status
1;A;9;5;2027-03-01;2027-03-02;In bewerking
2;A;6;0;2027-03-08;2027-03-09;Vrijgegeven
# open orders -> [6, 1, 1, 0]
Work Order,Item,Qty,Due date
1,A,6,2027-03-09
# Shop orders -> [4, 0, 0, 1, 6, 1, 1, 0] ? 'Planned'
Shop Order,Part No,Lot Size,Qty Complete,Need Date,Status
1,A,9,5,2027-03-02,Started
2,A,6,0,2027-03-09,Planned
# Betriebsaufträge -> [4, 0, 0, 1, 6, 1, 1, 0]
BA-Nummer;Teilenummer;Auftragsmenge;Gutmenge;Fertigstellung;Zustand
1;A;9;5;02.03.2027;angearbeitet
2;A;6;0;09.03.2027;freigegeben
""")
def test_production_orders_as_erps_export_them(files, trial):
    trial.check(files, open_orders)
