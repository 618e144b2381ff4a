"""The commands and their flags."""

import math
from argparse import Action, ArgumentError, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lotwise.risk.variation import MOST_DRAWS, USUAL_DRAWS
from solver.methods import METHODS
from solver.model.models import MODELS
from solver.run.options import DEFAULT_SECONDS, FORMULATIONS, VARIANTS

_MODEL_HELP = "clspl carries setups over (default: clspl with changeovers or daily periods, else mlclsp)"
SEARCH_OPTIONS = ("model", "method", "time_limit", "iterations", "seed", "threads", "variant", "formulation", "engine")
READING_OPTIONS = (
    "bucket", "horizon_start", "horizon_length", "country", "date_order", "decimal", "encoding", "cumulative_bom",
    "tables", "columns", "statuses", "unit_factors", "plant", "forecast", "lead_times", "carrying_rate",
    "hourly_rates", "order_cost", "current", "frozen", "change_cost", "forecast_error", "fill_rate",
    "reaction_time", "timetable",
)  # fmt: skip


def parser() -> ArgumentParser:
    top = ArgumentParser(
        prog="lotwise",
        description="Plans production lots within capacity. With no command, it opens the dashboard.",
        allow_abbrev=False,
    )
    top.add_argument("--port", type=_port, metavar="N", help="the dashboard's port")
    top.add_argument("--host", metavar="ADDRESS", help="where the dashboard listens (default: this computer only)")
    top.add_argument("--data-dir", type=Path, metavar="DIR", help="where data sets, scenarios and plans are kept")
    commands = top.add_subparsers(dest="command", title="commands", metavar="COMMAND")

    def command(name: str, purpose: str) -> ArgumentParser:
        return commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.", allow_abbrev=False)

    solve = command("solve", "make a plan")
    _add_reading(solve)
    _add_search(solve, "write the plan as a workbook")
    solve.add_argument("--write-model", type=Path, metavar="MODEL.mps", help="also write the MIP, as .mps or .lp")
    add = solve.add_argument_group("release").add_argument
    add("--orders", type=Path, metavar="ORDERS.csv", help="write the lots as a list for the ERP")
    add("--work-lists", type=Path, metavar="LISTS.xlsx", help="write a printable work list per resource")

    price = command("price", "tell what the current plan costs and which rules it breaks")
    _add_reading(price, needs_current=True)
    price.add_argument("--model", choices=MODELS, help=_MODEL_HELP)
    price.add_argument("--json", action="store_true", help="print JSON instead of a summary")

    _add_reading(command("check", "read and validate the data only"))
    command("template", "write a workbook to fill in").add_argument("out", type=Path, metavar="OUT.xlsx")
    command("compile", "compile the search now, so that the first plan need not wait for it")

    sweep = command("sweep", "plan at several capacities of one resource")
    sweep.add_argument("--resource", required=True, metavar="NAME", help="the resource whose capacity varies")
    sweep.add_argument("--capacity", required=True, type=_percents, metavar="80,100,120", help="in percent")
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead of this computer")
    _add_reading(sweep)
    _add_search(sweep, "write the comparison as a workbook")

    service = command("service", "plan at several target fill rates, to show what service costs")
    service.add_argument("--rates", type=_percents, metavar="95,97,99", help="in percent (default: 90 to 99.5)")
    service.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead of this computer")
    _add_reading(service)
    _add_search(service, "write the comparison as a workbook")
    _add_history(command("estimate", "estimate forecast error and bias from history"))
    _add_simulation(command("simulate", "stress-test a plan on drawn demand, yield, setup times and breakdowns"))

    remedies = command("remedies", "rank the ways to deliver when a resource is down")
    remedies.add_argument("--down", required=True, metavar="RESOURCE", help="the resource that is down")
    remedies.add_argument("--periods", required=True, metavar="P,P", help="when: labels, numbers from 1, or days")

    promise = command("promise", "find the date for an order that delays nobody")
    promise.add_argument("--item", metavar="NAME", help="what is asked for")
    promise.add_argument("--quantity", type=float, metavar="N", help="how much")
    promise.add_argument("--due", metavar="PERIOD", help="the wished period or day")
    promise.add_argument("--order", metavar="NUMBER", help="the enquiry's; with no --quantity, an order in the data")
    for question in (remedies, promise):
        _add_reading(question)
        _add_search(question, "write the comparison as a workbook", "2.5 to 30, by size")
    return top


def _add_simulation(command: ArgumentParser) -> None:
    add = command.add_argument_group("what varies").add_argument
    add("--draws", type=_draws, default=USUAL_DRAWS, metavar="N", help=f"how many (default: {USUAL_DRAWS})")
    for flag, purpose in (
        ("--actual-error", "every item's forecast error in the draws, whatever the plan assumes; 0 for none"),
        ("--yield-loss", "of a lot, on average"),
        ("--setup-spread", "the standard deviation of a setup's time"),
        ("--breakdowns", "the chance of one, for each resource and period"),
        ("--breakdown-length", "of the period's regular hours, on average (default: 20)"),
    ):
        add(flag, type=_percent, metavar="PERCENT", help=purpose)
    add = command.add_argument_group("playing the weeks forward").add_argument
    add("--weeks", action="store_true", help="plan anew in every period, and compare that with an ERP's rule")
    add("--runs", type=int, metavar="N", help="how many draws of demand (default: 20)")
    add("--periods", type=int, metavar="N", help="play only so many (default: all)")
    add("--rule", metavar="NAME", help="the ERP's, such as 'economic quantity' (default: its best)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead of this computer")
    _add_reading(command)
    _add_search(command, "write the plan and its stress test, or the played weeks, as a workbook")


def _add_reading(command: ArgumentParser, needs_current: bool = False) -> None:
    command.add_argument("files", nargs="+", type=Path, metavar="FILE", help="workbooks or CSV files")
    add = command.add_argument_group("reading").add_argument
    add("--bucket", choices=("day", "week", "month"), help="the period into which dates are grouped")
    add("--horizon-start", metavar="PERIOD", help="a day, week, month or label (default: today)")
    add("--horizon-length", type=int, metavar="N", help="the number of periods")
    add("--country", metavar="CODE", help="whose public holidays count, such as DE or DE-BY")
    _add_spelling(add)
    add("--cumulative-bom", action="store_true", help="an indented BOM's quantities are per end item")
    add("--table", action=_Pairs, dest="tables", metavar="SHEET=TABLE", help="what a sheet or file holds, or skip")
    add("--column", action=_Pairs, dest="columns", metavar="HEADER=COLUMN", help="what a column holds, or ignore")
    add("--status", action=_Pairs, dest="statuses", metavar="WORD=use|skip", help="whether rows with this status count")
    add("--unit-factor", action=_Rates, dest="unit_factors", metavar="[ITEM:]UNIT=N", help="the item's units in one")
    add("--plant", metavar="NAME", help="the plant to plan, where the files hold several")
    add("--forecast", choices=("consume", "add"), help="what orders do to a forecast (default: consume)")
    add("--lead-times", choices=("up", "nearest", "down"), help="round days to periods (default: exact, or up)")
    add = (
        command.add_argument_group("the timetable, where periods have dates")
        .add_mutually_exclusive_group()
        .add_argument
    )
    add(
        "--whole-lots",
        action="store_const",
        const="whole",
        dest="timetable",
        help="pass a batch on once it is finished",
    )
    add("--no-timetable", action="store_const", const="none", dest="timetable", help="plan by period alone")
    add = command.add_argument_group("costs, where the data has none").add_argument
    add("--carrying-rate", type=float, metavar="PERCENT", help="of the unit cost, a year")
    add("--hourly-rate", action=_Rates, dest="hourly_rates", metavar="[RESOURCE=]RATE", help="prices setup times")
    add("--order-cost", type=float, metavar="COST", help="of ordering an item that has no routing")
    add = command.add_argument_group("the current plan").add_argument
    add("--current", type=Path, required=needs_current, metavar="FILE", help="an exported plan or a list of lots")
    add("--frozen", type=int, metavar="N", help="keep its lots in the first N periods, and add none")
    add("--change-cost", type=float, metavar="X", help="what the search counts for each change; 0 for nothing")
    add = command.add_argument_group("uncertain demand").add_argument
    add("--forecast-error", type=_percent, metavar="PERCENT", help="of the items with demand that have none")
    add("--fill-rate", type=_percent, metavar="PERCENT", help="their target: 97 ships 97 of 100 units on time")
    add("--reaction-time", type=int, metavar="N", help="periods to make up for a surprise (default: the horizon)")


def _add_spelling(add: Callable[..., object]) -> None:
    add("--date-order", choices=("dmy", "mdy"), help="whether 03/01 is 3 January or March 1")
    add("--decimal", choices=("point", "comma"), help="the decimal sign of numbers stored as text")
    add("--encoding", metavar="NAME", help="of text files, such as cp1252")


def _add_history(command: ArgumentParser) -> None:
    add = command.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="past forecasts and actuals, or successive exported plans")
    add("--for", nargs="+", type=Path, dest="plant", metavar="FILE", help="the data whose items and periods it is for")
    _add_spelling(add)
    add("--out", type=Path, metavar="ERRORS.csv", help="write the errors as a further file to plan with")
    add("--json", action="store_true", help="print JSON instead of a table")


def _add_search(command: ArgumentParser, out: str, seconds: str = f"{DEFAULT_SECONDS:g}") -> None:
    add = command.add_argument_group("planning").add_argument
    add("--model", choices=MODELS, help=_MODEL_HELP)
    add(
        "--method", choices=tuple(METHODS), default="auto", metavar="NAME", help=f"{', '.join(METHODS)} (default: auto)"
    )
    add("--time-limit", type=float, metavar="SECONDS", help=f"for each plan (default: {seconds})")
    add("--iterations", type=int, metavar="N", help="stop after this much work, so that a run can be repeated")
    add("--seed", type=int, metavar="N", help="for the search's random choices (default: 0)")
    add("--threads", type=int, metavar="N", help="cores to use (default: all)")
    add("--variant", type=int, choices=VARIANTS, help="of fix-and-optimize (default: 4)")
    add("--formulation", choices=FORMULATIONS, help="of the MIP (default: standard)")
    add("--engine", metavar="NAME", help="the MIP solver for exact, such as cbc or gurobi (default: highs)")
    add = command.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="PLAN.xlsx", help=out)
    add("--json", action="store_true", help="print JSON instead of a summary")


class _Pairs(Action):
    """Collects a repeated NAME=MEANING into a dict."""

    def __call__(self, parser: ArgumentParser, options: Namespace, text: Any, flag: str | None = None) -> None:
        name, _, meaning = text.rpartition("=")
        if not (name and meaning):
            raise ArgumentError(self, f"'{text}' is not of the form {self.metavar}")
        setattr(options, self.dest, (getattr(options, self.dest) or {}) | {name: meaning})


class _Rates(Action):
    """Collects a repeated NAME=FIGURE into a dict. A bare figure has the empty name, and is for all."""

    def __call__(self, parser: ArgumentParser, options: Namespace, text: Any, flag: str | None = None) -> None:
        name, _, rate = text.rpartition("=")
        try:
            setattr(options, self.dest, (getattr(options, self.dest) or {}) | {name: float(rate)})
        except ValueError:
            raise ArgumentError(self, f"'{text}' is not of the form {self.metavar}, with a plain number") from None


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 65536):
        raise ArgumentTypeError(f"'{text}' is not a port: give a number from 1 to 65535")
    return int(text)


def _draws(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) <= MOST_DRAWS):
        raise ArgumentTypeError(f"'{text}' is not a number of draws: give one from 1 to {MOST_DRAWS}")
    return int(text)


def _percent(text: str) -> float:
    try:
        return float(text.strip().removesuffix("%"))
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is not a percentage, such as 97 or 97.5") from None


def _percents(text: str) -> list[float]:
    try:
        percents = [float(part.strip().removesuffix("%")) for part in text.split(",")]
    except ValueError:
        percents = [math.nan]
    if not all(0 <= percent < math.inf for percent in percents):
        raise ArgumentTypeError(f"'{text}' is not a list of percentages of 0 or more, such as 80,100,120")
    return percents
