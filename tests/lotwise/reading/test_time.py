from datetime import date

import pytest


def wide(*labels):
    return {"demand.csv": f"item;{';'.join(labels)}\nA;{';'.join(str(n + 1) for n in range(len(labels)))}"}


def orders(*periods, heading="due"):
    return {
        "orders.csv": f"item;{heading};qty\n" + "\n".join(f"A;{period};{n + 1}" for n, period in enumerate(periods))
    }


@pytest.mark.parametrize("form", [wide, orders])
@pytest.mark.parametrize(
    "labels",
    [
        "W51|W52|W2",
        "KW 52|KW 53|KW 02",
        "Week 9|Week 10|Week 12",
        "wk1|wk2|wk4",
        "2026-W52|2026-W53|2027-W02",
        "2027W51|2027W52|2028W02",
        "CW52/26|CW53/26|CW02/27",
        "W 52.2026|W 53.2026|W 02.2027",
        "52.2026|53.2026|02.2027",
        "202652|202653|202702",
        "2027/12|2027/13|2027/15",
        "Nov|Dec|Feb",
        "Nov-26|Dec-26|Feb-27",
        "Dez 2026|Januar 2027|Mrz 2027",
        "Okt. 26|Nov. 26|Jän. 27",
        "2026-11|2026-12|2027-02",
        "11/2026|12/2026|02/2027",
        "M 11.2026|M 12.2026|M 02.2027",
        "2026M11|2026M12|2027M02",
        "Q3 2026|Q4 2026|2027-Q2",
        "P1|P2|P4",
        "Period 1|Period 2|Period 4",
        "1|2|4",
        "2027-01-04|2027-01-11|2027-01-25",
        "w/c 04.01.2027|w/c 11.01.2027|w/c 25.01.2027",
        "1/4/27|1/11/27|1/25/27",
        "4 Jan 2027|Jan 11, 2027|25-Jan-27",
        "20270104|20270111|20270125",
        "46391|46398|46412",
        "2026-11-30|2026-12-31|2027-02-28",
    ],
)
def test_spellings_keep_their_order_and_the_empty_period(files, form, labels):
    assert files.demand(files.read(form(*labels.split("|")))) == {"A": [1, 2, 0, 3]}


def test_weeks_that_restart(files):
    assert files.read(wide("52", "1", "3")).periods == ("52", "1", "W02", "3")
    assert files.demand(files.read(orders("1", "52", "2", heading="KW"))) == {"A": [2, 1, 3]}
    two_years = files.read(wide(*(f"W{week % 52 + 1}" for week in range(104))))
    assert (two_years.periods[52], two_years.demand[0].tolist()) == ("W1 (2)", list(range(1, 105)))
    assert len(files.read(wide(*(f"W{week + 1}" for week in range(104)))).periods) == 104


@pytest.mark.parametrize(
    ("bucket", "first", "demand"),
    [("day", "2027-01-30", [1, 2, 0, 3]), ("week", "2027-W04", [3, 3]), ("month", "2027-01", [3, 3])],
)
def test_buckets(files, bucket, first, demand):
    problem = files.read(orders("2027-01-30", "2027-01-31 23:59", "2027-02-02"), bucket=bucket)
    assert (problem.periods[0], files.demand(problem)) == (first, {"A": demand})


def test_day_and_month_order(files):
    both = orders("03/04/2027", "05/04/2027")
    assert all(word in files.refusal(both) for word in ("B2", "03/04/2027", "--date-order", '"Date order"'))
    assert files.read(both, bucket="month", date_order="dmy").periods == ("2027-04",)
    assert files.read(both, bucket="month", date_order="mdy").periods == ("2027-03", "2027-04", "2027-05")
    assert files.read(orders("03/04/2027", "13/04/2027"), bucket="month").periods == ("2027-04",)
    assert files.read(orders("03.04.2027"), bucket="month").periods == ("2027-04",)
    assert "both ways" in files.refusal(orders("03/04/2027", "13/04/2027", "04/14/2027"))


@pytest.mark.parametrize(
    ("demand", "start"),
    [
        (orders("2027-01-04", "2027-01-12", "2027-01-20", "2027-01-31"), "11.01.2027"),
        (wide("W1", "W2", "W3", "W4"), "W2"),
        (wide("W1", "W2", "W3", "W4"), "2027-01-13"),
        (wide("1", "2", "3", "4"), "2"),
        (wide("Red", "Green", "Blue", "Black"), "Green"),
    ],
)
def test_past_due_and_beyond_the_horizon(files, demand, start):
    problem = files.read(demand, bucket="week", horizon_start=start, horizon_length=2)
    assert files.demand(problem) == {"A": [3, 3]}
    assert files.warned(problem, "Past due: 1 unit") and files.warned(problem, "Beyond the horizon: 4 units")


def test_a_horizon_may_be_wider_than_the_demand(files):
    problem = files.read(orders("2027-01-12"), bucket="week", horizon_start=date(2027, 1, 4), horizon_length=3)
    assert files.demand(problem) == {"A": [0, 1, 0]}


@pytest.mark.parametrize("bucket", ["day", "week", "month"])
@pytest.mark.parametrize("typo", ["2207-01-12", "1927-01-12", "9999-12-31"])
def test_a_mistyped_year_is_named(files, typo, bucket):
    message = files.refusal(orders("2027-01-04", typo, "2027-01-20"), bucket=bucket)
    assert typo in message and "B3" in message and "2027-01-20'" not in message


def test_other_tables_find_their_periods(files):
    problem = files.read(
        wide("KW 52", "KW 53", "KW 1")
        | {
            "receipts.csv": "item,date,qty\nA,2026-12-01,1\nA,2027-01-02,2\nA,2027-W01,4\nA,2028-01-01,8",
            "capacity.csv": "resource,week,hours\nSaw,52,40\nSaw,53,16\nSaw,1,32\nSaw,2,40",
        }
    )
    assert (problem.receipts.tolist(), problem.capacity.tolist()) == ([[1, 2, 4]], [[40, 16, 32]])
    assert files.warned(problem, "8 units of receipts")


def test_daily_capacity_adds_up_to_weeks(files):
    days = "\n".join(f"Saw,2027-01-{day:02},8" for day in (4, 5, 6, 11))
    problem = files.read(wide("2027-W01", "2027-W02") | {"capacity.csv": f"resource,date,hours\n{days}"})
    assert problem.capacity.tolist() == [[24, 8]]


def test_a_list_of_numbered_periods_starts_at_one_and_spans_the_capacity_table(files):
    assert files.demand(files.read(orders("3"))) == {"A": [0, 0, 1]}
    assert files.demand(files.read(orders("2") | {"capacity.csv": "resource,1,2,3\nSaw,8,8,8"})) == {"A": [0, 1, 0]}


@pytest.mark.parametrize(
    ("contents", "settings", "words"),
    [
        (orders("2027-01-04", "tbd", "31.02.2027", "2027-01-05", "2027-01-06"), {}, ["B3", "'tbd'", "B4", "31.02"]),
        (orders("2027-01-04", "asap"), {}, ["B3", "asap"]),
        (orders("2027-01-04", "", "2027-01-05"), {}, ["B3", "missing"]),
        (wide("Jan 2027", "Feb 2027"), {"bucket": "week"}, ["Jan 2027", "split"]),
        (wide("W1", "W2"), {"bucket": "month"}, ["no year"]),
        (wide("W1", "W2"), {"horizon_start": "soon"}, ["soon", "--horizon-start"]),
        (wide("W1", "W2"), {"bucket": "year", "horizon_length": 0}, ["--bucket", "--horizon-length"]),
        (wide("W2", "W3", "W4") | {"receipts.csv": "item,period,qty\nA,2,1"}, {}, ["week 2 or period number 2"]),
        (wide("W1", "W2") | {"capacity.csv": "resource,W1\nSaw,8"}, {}, ["Saw", "no capacity for W2"]),
        (wide("1", "2") | {"items.csv": "item,lead time (days)\nA,10"}, {}, ["days", "--bucket"]),
    ],
)
def test_faults(files, contents, settings, words):
    message = files.refusal(contents, **settings)
    assert all(word in message for word in words), message


@pytest.mark.parametrize("headings", ["Period 998,Period 999,Period 1000", "P998,P999,P1000", "P099,P100,P101"])
def test_periods_are_counted_on_whatever_their_digits(files, headings):
    assert files.demand(files.read({"demand.csv": f"item,{headings}\nA,1,2,3"})) == {"A": [1, 2, 3]}


def test_part_numbers_across_the_top_are_not_periods(files):
    problem = files.read({"demand.csv": ",P1000,P1001\nW1,1,2\nW2,3,4\nW3,5,6"})
    assert files.demand(problem) == {"P1000": [1, 3, 5], "P1001": [2, 4, 6]}
