"""What blank cells inherit from the rows above."""

from lotwise.data.findings import Findings, in_all, quoted
from lotwise.reading.layouts.bodies import Body

_OF_THE_DOCUMENT: tuple[str, ...] = (
    "parent",
    "period",
    "year",
    "base_quantity",
    "status",
    "version",
    "alternative",
    "bom_type",
)
_OF_THE_DOCUMENT += ("parent_unit", "bom_quantity", "assembly_scrap", "process_loss")
_PERHAPS_OF_THE_DOCUMENT = ("order", "customer", "priority", "plant", "valid_from", "valid_to", "start")


def fill_down(body: Body, findings: Findings) -> None:
    """Exports write what belongs to a whole order or BOM on its first row only."""
    rows, fields, kind = body.rows, body.fields, body.layout.kind
    if (body.periods and "measure" not in fields) or not rows or kind in ("items", "resources", "stock", "stores"):
        return
    owner = "parent" if kind == "bom" else body.layout.name_field
    first = next(column for column, cell in enumerate(rows[0]) if cell is not None)
    anchor = fields[owner] if kind in ("bom", "routing", "alternatives") and owner in fields else first
    following = [at for at, row in enumerate(rows) if row[anchor] is None and at]
    if not following or (kind == "bom" and owner not in fields) or body.layout.beside == "items":
        return
    if kind == "current" and anchor == fields.get("order"):  # an ID is one lot's own
        return
    is_habit = len(following) >= 2 and 4 * len(following) >= len(rows)
    inherited = [fields[name] for name in (*_OF_THE_DOCUMENT, owner) if name in fields]
    if kind == "alternatives":
        inherited = [anchor]
    elif kind not in ("bom", "routing"):
        inherited = [column for column in inherited if all(rows[at][column] is None for at in following)]
        if anchor in (fields[owner], fields.get("period")) and not is_habit:
            return
        inherited = [column for column in inherited if column != fields[owner] or column == anchor]
    if anchor in inherited and any(rows[at][anchor] == rows[at - 1][anchor] is not None for at in range(1, len(rows))):
        message = f"This cell is empty, so the {quoted(body.headings[anchor])} above it is used"
        findings.warn(body.where(following[0], anchor), f"{message}{in_all(len(following), 'cell')}.")
    led = set(following)
    for column in (*(fields[name] for name in _PERHAPS_OF_THE_DOCUMENT if name in fields), *body.others()):
        if column not in inherited and all((row[column] is None) == (at in led) for at, row in enumerate(rows)):
            inherited.append(column)
    for at in following:
        for column in inherited:
            if rows[at][column] is None:
                rows[at][column] = rows[at - 1][column]
