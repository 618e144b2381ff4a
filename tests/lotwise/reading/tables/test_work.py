"""Routings, resources and calendars."""

from tests.lotwise.reading.tables.trials import WEEKS, trials


@trials("""
# CA03 -> [0.02, 0.5]
Material,Operation,Work Center,Base Quantity,Setup,Unit,Machine,Unit
A,0010,M,100,30,MIN,2,H
# Arbeitsplan -> [0.02, 0.5]
Artikel;AG;Arbeitsplatz;tr [min];te [min/100 Stk]
A;10;M;30;120
# Arbeitsgänge -> [0.02, 0.5]
Teil;Maschine;Rüstzeit (h);Leistung (Stk/h)
A;M;0,5;50
# mrp.routing.workcenter -> [0.02, 0]
Operation,Bill of Material,Work Center,Duration
Press,A,M,1.2
# Operations -> [0.02, 0]
Product,Work Center,Default Duration
A,M,1.2
# BOM Operation -> [0.02, 0]
Item,Operation,Workstation,Operation Time,Batch Size,Hour Rate
A,Press,M,60,50,40
# routing from ERPNext -> [0.02, 0]
Item,Operation (Operations),Workstation (Operations),Operation Time (Operations),Batch Size (Operations)
A,Press,M,60,50
# Routing Lines -> [0.02, 0.5]
Routing No.,Operation No.,Type,No.,Setup Time,Setup Time Unit of Meas. Code,Run Time,Run Time Unit of Meas. Code
A,10,Work Center,M,0.5,HOURS,1.2,MINUTES
# ManufacturingRouting -> [0.02, 0.5]
Item,Operation Sequence,Manufacturing Work Center,Setup Time (Min),Run Rate (Min/Unit)
A,10,M,30,1.2
# PartOpr -> [0.02, 0.5]
PartNum,OprSeq,ResourceGrpID,EstSetHours,ProdStandard,StdFormat
A,10,M,0.5,50,PH
# gammes -> [0.02, 0.5]
Article;Poste;Temps de réglage (min);Cadence (pièces/heure)
A;M;30;50
# hojas de ruta -> [0.02, 0.5]
Artículo;Centro de trabajo;Tiempo de cambio (min);Piezas/hora
A;M;30;50
# cicli di lavorazione -> [0.02, 0.5]
Articolo;Centro di lavoro;Tempo attrezzaggio (min);Tempo ciclo (secondi)
A;M;30;72
# bewerkingen -> [0.02, 0.5]
Artikel;Machine;Insteltijd (uren);Stuks per uur
A;M;0,5;50
# line speeds -> [0.02, 0.5]
SKU,Line,Bottles/hr,Changeover (mins)
A,M,50,30
# run rates -> [0.02, 0]
SKU,Line,Speed (units/min)
A,M,0.8333333333
# moulding routing -> [0.005, 0]
Part,Machine,Cycle time (s),Cavities
A,M,72,4
# routing with a rate's unit -> [0.02, 0]
Item,Resource,Run Time,Time Unit
A,M,50,pcs/h
# routing in hours a thousand -> [0.02, 0]
Item,Resource,"Hours per 1,000"
A,M,20
# routing with a price -> [0.02, 0] ? Rate
Item,Resource,Run time (h),Rate
A,M,0.02,45
# routing with lots -> [0.02, 0] ? Lot size
Item,Resource,Minutes per piece,Lot size
A,M,1.2,500
# Routing sheet -> [0.02, 0.5]
Part No,Op,Work Ctr,Setup Hrs,Run Hrs/Pc
A,10,M,0.5,0.02
# Vorgabezeiten -> [0.02, 0.5]
Teilenr.;Maschinengruppe;Rüstzeit Min.;Stückzeit Sek.
A;M;30;72
# routing with each's minutes -> [0.02, 0.5]
Item,Machine,Min/pc,Setup min
A,M,1.2,30
# routing by the shift -> [0.02, 0] ? 8 hours
Item,Machine,Output per shift
A,M,400
# routing with efficiency -> [0.02, 0] ? Efficiency
Item,Machine,Units per hour,Efficiency
A,M,50,80%
# routing by the clock -> [0.02, 0.5]
Item,Machine,Cycle time,Setup time
A,M,00:01:12,00:30:00
# routing with a base -> [0.02, 0]
Item,Machine,Run time (min),Per qty
A,M,120,100
""")
def test_routings_as_erps_export_them(files, trial):
    trial.check(files, lambda problem: [problem.unit_time[0, 0], problem.setup_time[0, 0]])


@trials("""
# work centers -> [80, 80]
Work Center,Hours per day
M,16
# Arbeitsplätze -> [72, 72]
Arbeitsplatz;Schichten pro Tag;Stunden pro Schicht;Arbeitstage pro Woche;Nutzungsgrad
M;2;7,5;6;80%
# machines -> [60, 60]
Machine,Capacity (min/day)
M,720
# resources by the year -> [40, 40]
Resource,Annual capacity (h)
M,2080
# resources in shifts -> [75, 75]
Resource,Shifts per week,Hours per shift
M,10,7.5
# resources with days -> [96, 96]
Resource,Hours/day,Days/week
M,16,6
# postes de charge -> [35, 35]
Poste de charge;Heures par jour
M;7
# centros de trabajo -> [80, 80]
Centro de trabajo;Turnos por día;Horas por turno
M;2;8
# centri di lavoro -> [40, 40]
Centro di lavoro;Ore al giorno
M;8
# werkplekken -> [38, 38]
Werkplek;Uren per week
M;38
# capacity a day -> [80, 80]
Work Center,Capacity,Capacity Unit
M,16,h/day
# mrp.workcenter -> [40, 40] ? Capacity
Work Center,Working Hours,Capacity,Time Efficiency,Cost per hour
M,Standard 40 hours/week,1,100,60
# Work Center List -> [1, 1] ? Capacity
No.,Name,Unit of Measure Code,Capacity,Efficiency,Shop Calendar Code
M,Press,MINUTES,1,100,1 SHIFT
# Schichtkalender -> [22.5, 7.5]
Arbeitsplatz;Datum;Schicht;Beginn;Ende;Pause (min)
M;01.03.2027;Früh;06:00;14:00;30
M;01.03.2027;Nacht;22:00;06:00;30
M;02.03.2027;Früh;06:00;14:00;30
M;08.03.2027;Früh;06:00;14:00;30
# calendrier -> [14, 7]
Machine;Date;Nb équipes;Heures/équipe;Type de jour
M;2027-03-01;2;7;Ouvré
M;2027-03-08;2;7;Férié
M;2027-03-09;1;7;Ouvré
# shift plan -> [16, 8]
Line,Date,Shifts,Shift length (h),Holiday
M,2027-03-01,2,8,
M,2027-03-08,2,8,X
M,2027-03-09,1,8,
# calendar of working days -> [8, 8]
Resource,Date,Hours per shift,Working day
M,2027-03-01,8,Yes
M,2027-03-08,8,No
M,2027-03-09,8,Yes
# capacity by week -> [80, 64]
Resource,Week,Working days,Hours per day
M,2027-W09,5,16
M,2027-W10,4,16
# shifts by week -> [80, 40]
Resource,Week,Shifts,Hours per shift
M,2027-W09,2,8
M,2027-W10,1,8
# shifts in each week -> [80, 40]
Resource,Week,Shifts,Hours per shift
M,2027-W09,10,8
M,2027-W10,5,8
# capacity by month -> [40, 40]
Resource,Mar 2027
M,184
# capacity less downtime -> [40, 40] ? Planned downtime
Resource,Week,Working hours,Planned downtime (h)
M,2027-W09,40,4
M,2027-W10,40,0
# capacity in minutes -> [40, 30]
Resource,Unit,2027-W09,2027-W10
M,min,2400,1800
# resource.calendar.attendance -> [12, 12]
Work Center,Day of Week,Work from,Work to
M,Monday,8,12
M,Monday,13,17
M,Friday,8,12
# ploegenrooster -> [20, 20]
Machine;Ma;Di;Wo;Do;Vr
M;4;4;4;4;4
# Maschinenliste -> [80, 80]
Maschine;Kapazität (Std./Tag);Anzahl
M;8;2
# machines by month -> [39, 39]
Machine,Hours/month
M,169
# work centres with a load -> [34, 34]
Work centre,Hrs/wk,Utilisation %
M,40,85
# capacity in shifts -> [10, 5] ? shifts
Resource,Week,Capacity (shifts)
M,2027-W09,10
M,2027-W10,5
# calendario turni -> [15, 7.5]
Macchina;Giorno;N. turni;Ore per turno
M;2027-03-01;2;7,5
M;2027-03-09;1;7,5
""")
def test_capacity_as_erps_export_it(files, trial):
    beside = WEEKS | {"routing.csv": "item,resource,unit_time\nA,M,0.01"}
    trial.check(files, lambda problem: problem.capacity[0].tolist(), beside)
