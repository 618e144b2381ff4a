"""Which table each sheet is: by the planner's word, by its name, or by its columns."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from pathlib import PurePath

from lotwise.data.declarations import SHOP, TIMED, TITLES
from lotwise.data.findings import Findings, control, quoted, some
from lotwise.data.settings import SKIP, Settings
from lotwise.data.vocabulary import FIELDS, WORDS, is_aside, is_table_name, is_word, key, kinds_named, speaks_of
from lotwise.reading.layouts.choices import Choice, choice_for
from lotwise.reading.layouts.fitting import completed, fit
from lotwise.reading.layouts.joins import join_sheets
from lotwise.reading.layouts.layouts import ACROSS, LIST, MATRIX, Layout
from lotwise.reading.layouts.sheets import Sheet
from lotwise.reading.layouts.shop import SHOP_COLUMNS, settle_shop
from lotwise.reading.layouts.verdicts import CHOSEN, GUESSED, NAMED, Verdict

_PRICES = {"unit_cost", "price_unit", "carrying_percent", "procurement"}  # many a list has them that is not Items
_NOT_PARAMETERS = {"item", "description", "unit", "type", "resource", "plant", "time_unit", "capacity_per", *_PRICES}
_NOT_PARAMETERS |= {"reserved", "yield_percent", "assembly_scrap", "other_unit", "unit_factor", "default_bom"}
_NOT_PARAMETERS |= SHOP_COLUMNS
_ORDER_KINDS = ("demand", "receipts", "production_orders")


def recognise(sheets: list[Sheet], settings: Settings, choices: Sequence[Choice], findings: Findings) -> list[Verdict]:
    verdicts = [_verdict(sheet, settings, choices) for sheet in sheets]
    join_sheets(verdicts, lambda sheet: _verdict(sheet, settings, choices))
    _skip_strays(verdicts)
    _settle_open_orders(verdicts)
    _settle_production_orders(verdicts, settings)
    settle_shop(verdicts, {key(heading): name for heading, name in settings.columns.items()}, findings)
    for kind in FIELDS:
        _settle_rivals(
            [each for each in verdicts if each.usable and each.layout and each.layout.kind == kind], findings
        )
    for verdict in verdicts:
        if verdict.layout and not verdict.skipped:
            _report_columns(verdict.layout, findings)
    _report_unused_settings(sheets, settings, findings)
    return verdicts


def side_tables(layout: Layout, wanted: Collection[str] = ()) -> list[Layout]:
    """Other tables that share the sheet, such as costs beside the demand or capacities beside the resources."""
    others = {
        "demand": ("items",) * (layout.shape == ACROSS),
        "items": ("routing",),
        "bom": ("routing",) * (layout.shape == LIST and "level" not in layout.fields),
        "routing": ("items",),
        "resources": ("capacity",),
        "capacity": ("resources",) * (layout.shape == ACROSS),
    }
    found = []
    for kind in others.get(layout.kind, ()):
        taken = {key(layout.header.headings[at]): "ignore" for at in layout.ignored}
        side = fit(layout.sheet, layout.header, kind, False, taken)
        own = {name: at for name, at in layout.fields.items() if name == side.name_field}
        if layout.kind == "bom":
            shared = {
                "item": "parent",
                "bom_quantity": "base_quantity",
                "parent_unit": "parent_unit",
                "version": "version",
            }
            own = {name: layout.fields[there] for name, there in shared.items() if there in layout.fields}
        side.fields = {name: at for name, at in side.fields.items() if at not in layout.fields.values()} | own
        side.partial, side.beside = True, layout.kind
        is_telling = side.fields.keys() - _NOT_PARAMETERS.difference(wanted)
        if not side.missing and (is_telling or (side.spread and side.shape == ACROSS)):
            found.append(side)
    if layout.kind == "routing" and "alternative" in layout.fields:
        side = fit(layout.sheet, layout.header, "alternatives", False, {})
        if prices := {name: at for name, at in side.fields.items() if name == "extra_cost" and at in layout.free}:
            side.fields, side.partial = prices | {name: layout.fields[name] for name in ("item", "alternative")}, True
            side.beside = layout.kind
            found.append(side)
    return found


def _spellings(sheet: Sheet) -> list[str]:
    whole_file = [sheet.file, PurePath(sheet.file).stem] * sheet.alone
    return [key(name) for name in (f"{sheet.file}/{sheet.name}", sheet.name, *whole_file) if name]


def _verdict(sheet: Sheet, settings: Settings, choices: Sequence[Choice]) -> Verdict:
    if sheet.unread:
        return Verdict(sheet, skipped=sheet.unread)
    mapped = {key(heading): name for heading, name in settings.columns.items()}
    told = {key(name): kind for name, kind in settings.tables.items()}
    choice = choice_for(sheet, choices)
    kind = choice.kind if choice else next((told[name] for name in _spellings(sheet) if name in told), None)
    if kind == SKIP:
        return Verdict(sheet, basis=CHOSEN, skipped="you chose to skip it")
    if kind:
        return Verdict(sheet, choice.layout(sheet) if choice else fit(sheet, sheet.header, kind, True, mapped), CHOSEN)
    if not sheet.alone and not sheet.part and is_aside(sheet.name):
        return Verdict(sheet, skipped="by its name, it is not current planning data")
    if sheet.matrix:
        return Verdict(sheet, skipped="it is a matrix")  # until the other sheets show it to be changeovers
    fits = {kind: fit(sheet, sheet.header, kind, False, mapped) for kind in FIELDS}
    if not fits["routing"].missing and any(speaks_of(name, WORDS["further"]) for name in sheet.names):
        return Verdict(sheet, fits["routing"], NAMED)
    kinds = next((kinds for name in sheet.names if (kinds := _kinds_named(name, fits))), [])
    named = [fit(sheet, sheet.header, kind, kind == kinds[0], mapped) for kind in kinds]
    guess = _guess(fits)
    for layout in named:
        if not layout.missing and not _contradicts(guess, layout):
            # A mere list of products, with prices say, need not name every item.
            layout.partial = _is_bare(layout) and not _has_title(sheet, layout.kind)
            return Verdict(sheet, layout, NAMED)
    is_titled = bool(named) and (
        _has_title(sheet, kinds[0])
        or (kinds[0] in ("demand", "bom", "routing") and any(map(is_table_name, sheet.names)))
    )
    if guess and not (
        is_titled and named[0].missing and named[0].kind in ("bom", *_ORDER_KINDS) and guess.kind in ("items", "stock")
    ):
        return Verdict(sheet, guess)
    if named and named[0].missing and (is_titled or len(named[0].fields) > 1 or sheet.alone):
        return Verdict(sheet, completed(named[0]), NAMED)
    nearest = max((fits[kind] for kind in ("demand", "bom", "routing")), key=_found)
    if sheet.alone and nearest.missing and (_found(nearest) >= 2 or nearest.spread):
        return Verdict(sheet, nearest)
    if sheet.alone and {"item", "unit_cost"} <= fits["items"].fields.keys() and "period" not in fits["demand"].fields:
        fits["items"].partial = True
        return Verdict(sheet, fits["items"])
    headings = some([quoted(heading) for heading in sheet.header.headings if heading], 4)
    return Verdict(sheet, skipped=f"no planning table was recognised under {headings}")


def _kinds_named(name: str, fits: dict[str, Layout]) -> list[str]:
    """Stores may be shops and Alternatives substitutes, so these names count only with a telling column."""
    telling = {"alternatives": {"extra_cost", "min_after_setup"}, "changeovers": {"from", "to"}, "stores": {"capacity"}}
    is_other = {"holidays": not fits["capacity"].missing, "suppliers": "period" in fits["receipts"].sure}
    return [
        kind
        for kind in kinds_named(name)
        if kind not in SHOP
        or not (fits[kind].missing or is_other.get(kind))
        or (is_table_name(name) and fits[kind].fields.keys() & telling.get(kind, ()))
    ]


def _has_title(sheet: Sheet, kind: str) -> bool:
    return key(TITLES[kind]) in map(key, sheet.names)


def _is_bare(layout: Layout) -> bool:
    return layout.kind in ("items", "resources") and not layout.fields.keys() - _NOT_PARAMETERS


def _skip_strays(verdicts: list[Verdict]) -> None:
    """Among many files, one that tells of the past or only resembles a table gives way to one that is named so."""

    def is_record(verdict: Verdict) -> bool:
        return any(speaks_of(name, WORDS["records"]) for name in verdict.sheet.names[:1])

    named = {
        each.layout.kind
        for each in verdicts
        if each.usable and each.layout and each.basis != GUESSED and not is_record(each)
    }
    for each in verdicts:
        if not each.layout or each.skipped or each.basis == CHOSEN:
            continue
        kind, missing = each.layout.kind, each.layout.missing
        is_vague = each.basis == GUESSED or kind in ("items", "resources")
        if is_record(each) and (kind in named or (named and each.basis == GUESSED)):
            each.skipped = "by its name, it is not current planning data"
        elif missing and kind in named and is_vague and not any(map(is_table_name, each.sheet.names)):
            each.skipped = f"it lacks the {' and '.join(missing)} of a table of {TITLES[kind]}"


def _settle_open_orders(verdicts: list[Verdict]) -> None:
    """Open orders are receipts, unless they name customers or nothing else is demand."""
    has_demand = any(each.layout and each.layout.kind == "demand" and not each.skipped for each in verdicts)
    for verdict in verdicts:
        layout, sheet = verdict.layout, verdict.sheet
        if (
            layout
            and layout.kind == "receipts"
            and verdict.basis == NAMED
            and "openorders" in "".join(map(key, sheet.names))
        ):
            says = {
                side for side in ("customers", "suppliers") for text in sheet.header.headings if is_word(text, side)
            }
            if says == {"customers"} or not (says or has_demand):
                verdict.layout = fit(sheet, sheet.header, "demand", True, {})


def _settle_production_orders(verdicts: list[Verdict], settings: Settings) -> None:
    """Receipts that are numbered as production orders are such, unless their table is called Receipts."""
    mapped = {key(heading): name for heading, name in settings.columns.items()}
    for verdict in verdicts:
        layout, sheet = verdict.layout, verdict.sheet
        if layout and layout.kind == "receipts" and verdict.basis != CHOSEN and not _has_title(sheet, "receipts"):
            orders = fit(sheet, sheet.header, "production_orders", True, mapped)
            if _is_production(orders) and not orders.missing:
                verdict.layout = orders


def _is_production(orders: Layout) -> bool:
    headings = orders.header.headings
    is_numbered = any(is_word(text, "production_orders") for text in headings)
    return is_numbered and not any(is_word(text, "purchases") for text in headings)


def _found(layout: Layout) -> int:
    return len(layout.required) - len(layout.missing) + bool(layout.spread)


def _contradicts(guess: Layout | None, named: Layout) -> bool:
    """A list of names fits almost anything, so its name alone does not outweigh telling columns."""
    if guess is None or guess.kind == named.kind:
        return False
    if named.kind == "demand" and guess.kind in _ORDER_KINDS:
        return not is_table_name(named.sheet.names[0]) or "order" in key(named.sheet.names[0])
    if named.kind == "stock":
        has_more = guess.fields.keys() - _NOT_PARAMETERS - {"initial_stock"}
        return guess.kind == "items" and bool(has_more) or guess.kind in TIMED and "quantity" not in guess.fields
    return _is_bare(named) or (named.kind, guess.kind) == ("resources", "capacity") and guess.shape == LIST


def _guess(fits: dict[str, Layout]) -> Layout | None:
    complete = {kind: layout for kind, layout in fits.items() if not layout.missing}
    headings = fits["demand"].header.headings
    parameters = fits["items"].fields.keys() - _NOT_PARAMETERS
    is_supply = any(is_word(text, "suppliers") for text in headings)
    has_customers = any(is_word(text, "customers") for text in headings)
    bom = fits["bom"]
    is_pair = "parent" in bom.sure or "description" not in fits["items"].fields
    is_pair &= not {"demand", "routing"} & complete.keys() and not parameters
    telling = {
        "bom": "level" in bom.fields
        or "component" in bom.sure
        or ("period" not in fits["demand"].fields and is_pair and bom.shape != MATRIX),
        "routing": True,
        "alternatives": bool(fits["alternatives"].fields.keys() & {"extra_cost", "counter"}),
        "stores": "store" in map(key, headings) and "item" not in fits["items"].fields,
        "capacity": "resource" in fits["routing"].fields and "item" not in fits["routing"].fields,
        "production_orders": _is_production(fits["production_orders"]) and not has_customers,
        "receipts": is_supply and not has_customers,
        "demand": True,
        "suppliers": "preferred" in fits["suppliers"].fields and not parameters & {"initial_stock", "holding_cost"},
        "stock": parameters == {"initial_stock"},
        "items": bool(parameters),
        "resources": bool(fits["resources"].fields.keys() - _NOT_PARAMETERS),
    }
    return next((complete[kind] for kind, holds in telling.items() if holds and kind in complete), None)


def _settle_rivals(rivals: list[Verdict], findings: Findings) -> None:
    """A sheet that merely looks like a table gives way to one that is named so, and is never added on a guess."""
    for verdict in rivals:
        sheet = verdict.sheet
        originals = (each.sheet.name for each in rivals if each.sheet.file == sheet.file and each is not verdict)
        original = next((name for name in originals if name and _is_copy(sheet.name, name)), None)
        if original and verdict.basis != CHOSEN:
            verdict.skipped = f"it seems to be another version of sheet {original}"
    rivals = [verdict for verdict in rivals if not verdict.skipped]
    guessed = [verdict for verdict in rivals if verdict.basis == GUESSED]
    certain = [verdict.sheet for verdict in rivals if verdict.basis != GUESSED]
    open_ones = []
    for verdict in guessed:
        assert verdict.layout
        rival = next((sheet for sheet in certain if sheet.file == verdict.sheet.file), None)
        if rival and verdict.layout.kind != "items" and not verdict.sheet.part:
            verdict.skipped = f"it looks like {TITLES[verdict.layout.kind]}, but sheet {rival.name} is that table"
        elif verdict.layout.kind == "demand":
            open_ones.append(verdict.sheet)
    for sheet in open_ones if len(open_ones) + len(certain) > 1 else []:
        other = next(each for each in (*certain, *open_ones) if each is not sheet)
        example = f'"{sheet.name if not sheet.alone else sheet.file}=demand"'
        remedy = f"Say whether it is demand, receipts or to skip, under {control('table', example)}."
        findings.error(sheet.place, f"This looks like demand, and so does {other.place}. {remedy}", "table")


def _is_copy(name: str, original: str) -> bool:
    rest = name.casefold().replace(original.casefold(), "", 1)
    return rest != name.casefold() and bool(
        re.fullmatch(r" ?\(\d\)|\W*(copy|kopie|v\d+)( of| von)?\W*", rest.replace("_", " "))
    )


def _report_columns(layout: Layout, findings: Findings) -> None:
    place, title = layout.sheet.place, TITLES[layout.kind]
    if layout.missing:
        headings = some([quoted(heading) for heading in layout.header.headings if heading], 12)
        remedy = control("column", f'"HEADING={layout.missing[0]}"')
        message = f"For the {title} table, no column was recognised as {' or '.join(layout.missing)}."
        findings.error(
            place, f"{message} The headings are {headings}. Rename them, or map them under {remedy}.", "column"
        )
    for name in sorted(layout.guessed):
        heading = layout.header.headings[layout.fields[name]]
        remedy = control("column", f'"{heading}={name}"')
        findings.warn(place, f"{quoted(heading)} is taken for the {name}. Confirm or change that under {remedy}.")
    for heading in layout.twins:
        remedy = f"Rename the one that is not meant, or pick one under {control('column')}."
        findings.error(place, f"Two columns are headed {quoted(heading)}. {remedy}", "column")


def _report_unused_settings(sheets: list[Sheet], settings: Settings, findings: Findings) -> None:
    names = {name for sheet in sheets if not sheet.unread for name in _spellings(sheet)}
    headings = {key(heading) for sheet in sheets for heading in sheet.header.headings}
    for what, given, present in (
        ("visible sheet or file", settings.tables, names),
        ("heading", settings.columns, headings),
    ):
        for name in given:
            if key(name) not in present:
                findings.warn("", f"No {what} is called {quoted(name)}, so its mapping is not used.")
