"""Forecast errors and fill rates, which planners write as 97, as 97 % and as 0.97."""

from lotwise.data.findings import Findings, quoted
from lotwise.data.tables import Cell
from lotwise.reading.formats.grid import Percent
from lotwise.reading.layouts.bodies import Body

_ERROR, _TARGET = "forecast_error", "fill_rate"
_LARGEST_FRACTION = 3  # of an error that stands beside fill rates which are fractions


def settle_percentages(body: Body, columns: dict[str, list[Cell]], findings: Findings) -> None:
    """An exported plan's figures are percentages, however small."""
    are_fractions = _settle(body, _TARGET, columns.get(_TARGET, []), 1, findings)
    if are_fractions or not body.layout.sheet.exported:
        _settle(body, _ERROR, columns.get(_ERROR, []), _LARGEST_FRACTION if are_fractions else 0.999, findings)


def _settle(body: Body, name: str, cells: list[Cell], most: float, findings: Findings) -> bool:
    """Whether the column holds fractions. An error that may be one among percentages is not guessed at."""
    bare = {
        row: cell
        for row, (cell, raw) in enumerate(zip(cells, body.cells(name), strict=False))
        if isinstance(cell, float) and cell > 0 and not isinstance(raw, Percent) and "%" not in str(raw)
    }
    if bare and max(bare.values()) <= most:
        for row, figure in bare.items():
            cells[row] = round(100 * figure, 10)
        example = next(iter(bare.values()))
        message = f"{quoted(body.heading(name))} holds fractions: {example:g} is read as {100 * example:g} %."
        findings.warn(body.place, message)
        return True
    for row in (row for row, figure in bare.items() if figure < 1 and name == _ERROR):
        tell = findings.error if body.heading(name) == name else findings.warn
        message = f"This could be {bare[row]:g} % or {100 * bare[row]:g} %, so it is not used."
        tell(body.where(row, body.fields[name]), f"{message} Write it with a percent sign.")
        cells[row] = None
    return False
