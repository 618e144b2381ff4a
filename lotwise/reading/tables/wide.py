"""Tables with a column per period."""

from lotwise.data.findings import Findings, quoted, some
from lotwise.data.tables import Cell, Table
from lotwise.data.vocabulary import HOURS, span_in, unit_in
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.layouts.layouts import ACROSS
from lotwise.reading.rows.cells import NumberReader, read_names, read_periods
from lotwise.reading.rows.conventions import Conventions
from lotwise.reading.tables.orders import demand_held, measures
from lotwise.reading.values.periods import parse_period


def wide_table(body: Body, conventions: Conventions, findings: Findings) -> Table:
    name, labels = body.layout.name_field, read_periods(body, conventions)
    _check_repeats(body, labels, findings)
    is_time = body.layout.kind in ("capacity", "overtime")
    stated = (unit_in(f"in {text}", HOURS) for text in (*body.layout.sheet.names, body.heading(name)) if is_time)
    scale = next((unit for unit in stated if unit), 1.0)
    if scale != 1 and "time_unit" not in body.fields:
        findings.warn(body.place, "By the table's title, these figures are not hours. They are converted to hours.")
    units = body.texts("time_unit")
    if odd := sorted(unit for unit in set(units) if unit and (span_in(unit) or not unit_in(f"in {unit}", HOURS))):
        findings.warn(body.place, f"Figures in {some(list(map(quoted, odd)))} are read as a period's whole time.")
    scales = [unit_in(f"in {unit}", HOURS) or scale for unit in units] if is_time and any(units) else scale
    figures = [NumberReader(body, column, "quantity", conventions).read(scales) for column in body.periods]
    tags: dict[str, list[Cell]] = {each: read_names(body, each, findings) for each in ("unit", "plant")}
    tags |= {"measure": measures(body), "status": [body.open_statuses.get(mark) for mark in body.row_marks]}
    return Table(
        body.layout.kind,
        [name, *labels],
        [list(row) for row in zip(read_names(body, name, findings), *figures, strict=True)],
        wide=True,
        place=body.place,
        row_marks=body.row_marks,
        column_marks=[body.column_marks[column] for column in (body.fields[name], *body.periods)],
        header_mark=body.header_mark,
        tags={each: cells for each, cells in tags.items() if any(cells)},
        holds=demand_held(body),
        joins=body.joins,
    )


def _check_repeats(body: Body, labels: list[str], findings: Findings) -> None:
    """A period may come again a year later, if it names no year, but not sooner."""
    seen: dict[object, int] = {}
    for at, label in enumerate(labels):
        period = parse_period(label)
        same = label if period.unit in ("label", "past") else period
        year = {"week": 26, "month": 7, "quarter": 3, "number": 12}.get(period.unit) if not period.first_day else None
        if same in seen and at - seen[same] < (year or len(labels)) and (body.layout.shape == ACROSS or year):
            message = f"The period {quoted(label)} stands twice. Correct its heading, or join the two."
            findings.error(body.where(None, body.periods[at]), message)
        seen[same] = at
