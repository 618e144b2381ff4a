"""A table's figures, read roughly: to tell totals and to give account, where a wrong cell is no error."""

from lotwise.data.declarations import DECLARED
from lotwise.reading.formats.grid import Raw
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.values.numbers import parse_number


def number_columns(body: Body) -> list[int]:
    declared = DECLARED[body.layout.kind]
    return body.periods + [at for name, at in body.fields.items() if not declared[name].is_text]


def quantity_columns(body: Body) -> list[int]:
    """Those whose sum means something."""
    has_sum = "quantity" in body.fields and body.layout.kind != "bom"
    return body.periods or ([body.fields["quantity"]] if has_sum else [])


def figure(cell: Raw, decimal: str = "point") -> float:
    if isinstance(cell, str):
        number = parse_number(cell)
        return number.value(decimal) if number else 0.0
    return cell if isinstance(cell, float) else 0.0
