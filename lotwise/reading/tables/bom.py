"""A BOM's columns: yield, scrap and shares folded into the clean workbook's."""

from lotwise.data.findings import quoted, some
from lotwise.data.vocabulary import WORDS, is_word, key, per_count, speaks_of
from lotwise.reading.rows.outline import is_outline
from lotwise.reading.tables.columns import Listing, combined
from lotwise.reading.tables.items import flag_phantoms


def read_bom(listing: Listing) -> None:
    body, columns = listing.body, listing.columns
    listing.read_declared(but=("valid_from", "valid_to", "fixed", "by_product"))
    _flag_lines(listing)
    listing.keep_unit()
    listing.keep("valid_from", "valid_to", "parent_unit", "subcontracted")
    flag_phantoms(listing)
    if listing.has("scrap_percent") and "perc" not in key(body.heading("scrap_percent")):
        _settle_scrap(listing)
    if count := per_count(body.heading("quantity")):
        columns["quantity"] = combined(lambda need: need / count, columns["quantity"])
    if listing.has("yield_percent"):
        _allow_for_yield(listing)
    if extra := listing.extra_need():
        columns["quantity"] = combined(lambda need, more: need * (1 + more / 100), columns["quantity"], extra)
        listing.assume("The parent's scrap or loss raises the need for all its components.")
    if names := [*dict.fromkeys(filter(None, body.texts("by_product_item")))]:
        listing.assume(
            f"By-products beside a line are left out: {some(names)}. To count one, give it a line of its own."
        )
    listing.keep_flags("subcontracted", [is_word(text, "subcontracted") for text in body.texts("bom_type")])
    if listing.has("substitute_group", "usage_percent"):
        shares = zip(listing.percents("usage_percent", 1), body.texts("substitute_group"), strict=True)
        used = [share if share and group else None for share, group in shares]
        columns["quantity"] = combined(lambda need, share: need * share / 100, columns["quantity"], used, empty=100)
        if any(share not in (None, 100) for share in used):
            listing.assume(f"Alternative components share the need by their {listing.heading('usage_percent')}.")
    listing.keep("plant")
    if listing.has("level", "parent") and not is_outline(body):
        body.roles[body.fields.pop("level")] = f"Not needed beside {listing.heading('parent')}"
    if not listing.has("level"):
        _keep_versions(listing)


def _flag_lines(listing: Listing) -> None:
    body = listing.body
    for name in filter(listing.has, ("fixed", "by_product")):
        texts = body.texts(name)
        odd = [at for at, text in enumerate(texts) if text and not (is_word(text, "yes") or is_word(text, "no"))]
        if odd and key(body.heading(name)) == key(name) and not is_word(texts[odd[0]], "per_lot"):
            message = f"{quoted(texts[odd[0]])} is neither yes nor no. Enter one of these, or leave the cell empty."
            listing.findings.error(body.where(odd[0], body.fields[name]), message)
    listing.keep_flags("fixed", [is_word(text, "yes") or is_word(text, "per_lot") for text in body.texts("fixed")])
    marked = zip(body.texts("by_product"), body.row_marks, strict=True)
    listing.keep_flags("by_product", [is_word(text, "yes") or mark in body.set_apart for text, mark in marked])


def _settle_scrap(listing: Listing) -> None:
    cells = listing.columns["scrap_percent"]
    if not listing.may_be_fractions("scrap_percent", cells, 0.499):
        return
    example = next(cell for cell in cells if isinstance(cell, float) and cell)
    factor = 100 if speaks_of(listing.body.heading("scrap_percent"), WORDS["fractions"]) else 1
    listing.columns["scrap_percent"] = combined(lambda scrap: round(scrap * factor, 10), cells)
    message = f"{listing.heading('scrap_percent')} of {example:g} is read as {example * factor:g} %."
    listing.warn(f"{message} To leave no doubt, write it with a percent sign, such as 5 %.")


def _allow_for_yield(listing: Listing) -> None:
    columns, yields = listing.columns, listing.percents("yield_percent", 1)
    if not listing.has("base_quantity") and any(isinstance(cell, float) and cell > 100 for cell in yields):
        columns["base_quantity"], listing.sources["base_quantity"] = yields, "yield_percent"
        listing.warn(
            f"{listing.heading('yield_percent')} is above 100, so it is read as the units that a recipe makes."
        )
        return
    scrap = [cell or 0.0 for cell in columns.get("scrap_percent", [None] * len(yields))]
    columns["scrap_percent"] = combined(lambda lost, good: (100 + lost) * 100 / (good or 100) - 100, scrap, yields)
    listing.sources.setdefault("scrap_percent", "scrap_percent" if listing.has("scrap_percent") else "yield_percent")
    listing.assume(f"{listing.heading('yield_percent')} is the percentage that is good, so the need is divided by it.")


def _keep_versions(listing: Listing) -> None:
    """A revision may be the component's own, which says nothing of the BOM. It is the BOM's if lines come again."""
    body, columns = listing.body, listing.columns
    if not is_word(body.heading("version"), "revisions"):
        listing.keep("version")
        return
    lines = list(zip(columns["parent"], columns["component"], strict=True))
    revisions = body.texts("version")
    if len(set(zip(lines, revisions, strict=True))) == len(set(lines)):
        return
    listing.keep("version")
    if not columns.keys() & {"valid_from", "valid_to"}:
        ranks = [(len(text), text) for text in revisions]
        latest = dict(sorted(zip(columns["parent"], ranks, strict=True), key=lambda pair: pair[1]))
        earlier = [at for at, parent in enumerate(columns["parent"]) if ranks[at] < latest[parent]]
        listing.leave_out(earlier, f"of an earlier {listing.heading('version')}")
