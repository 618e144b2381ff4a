"""The price of service as a workbook, and estimated forecast errors as a list that can be planned with."""

import csv
import io
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import IO

from lotwise.data.points import SweepPoint
from lotwise.exports.cells import new_workbook
from lotwise.exports.order_file import csv_field
from lotwise.exports.sheets import add_report
from lotwise.reading.values.names import protected
from lotwise.reports.comparisons.service_price import price_table


def export_prices(points: Sequence[SweepPoint], file: str | PathLike[str] | IO[bytes]) -> None:
    workbook = new_workbook(write_only=True)
    add_report(workbook, "Price of service", price_table(points))
    workbook.save(file)


def error_file(errors: Mapping[str, float]) -> bytes:
    rows = ((csv_field(protected(item)), f"{error:g}%") for item, error in errors.items())
    csv.writer(text := io.StringIO()).writerows([("item", "forecast_error"), *rows])
    return text.getvalue().encode(errors="replace")
