"""The bicycle factory saved in other ways is the same problem, and no format turns an error cell into 0."""

import csv
import io
import re
import struct
import zipfile
from xml.sax.saxutils import escape

import pytest
import xlwt
from python_calamine import CalamineWorkbook

from lotwise.data.samples import SAMPLES
from lotwise.reading import read, read_tables
from lotwise.reading.formats.files import open_tabs

ERROR = "#N/A"


def packed(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, cells in enumerate(rows):
            for column, value in enumerate(cells):
                write = sheet.row(row).set_cell_error if value == ERROR else sheet.row(row).write
                write(column, 0x2A if value == ERROR else value)
    book.save(content := io.BytesIO())
    return content.getvalue()


def xlsb(sheets):
    def record(kind, body=b""):
        return b"".join(bytes([n] if n < 128 else [n % 128 + 128, n // 128]) for n in (kind, len(body))) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        if isinstance(value, str):
            return record(3, place + b"\x2a") if value == ERROR else record(6, place + text(value))
        if value % 1 == 0:
            return record(2, place + struct.pack("<i", int(value) * 4 + 2))
        return record(5, place + struct.pack("<d", value))

    def links(kind, targets):
        each = (f'<Relationship Id="r{n}" Type="x/{kind}" Target="{target}"/>' for n, target in enumerate(targets))
        return f"<Relationships>{''.join(each)}</Relationships>"

    parts = {"_rels/.rels": links("officeDocument", ["xl/workbook.bin"])}
    parts["xl/_rels/workbook.bin.rels"] = links("worksheet", [f"worksheets/{n}.bin" for n in range(len(sheets))])
    listed = (record(156, struct.pack("<II", 0, n + 1) + text(f"r{n}") + text(name)) for n, name in enumerate(sheets))
    parts["xl/workbook.bin"] = b"".join(listed) + record(144) + record(132)
    for n, rows in enumerate(sheets.values()):
        body = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
        for row, cells in enumerate(rows):
            body += record(0, struct.pack("<I", row) + bytes(13))
            body += b"".join(cell(column, value) for column, value in enumerate(cells) if value is not None)
        parts[f"xl/worksheets/{n}.bin"] = body + record(146) + record(130)
    return packed(parts)


def marked_up(sheets, table, row, cell):
    def rows(content):
        return "".join(row.format("".join(map(cell, cells))) for cells in content)

    return "".join(table.format(name, rows(content)) for name, content in sheets.items())


def ods(sheets):
    def cell(value):
        if value == ERROR:
            return '<table-cell office:value-type="string" calcext:value-type="error"><p>#N/A</p></table-cell>'
        kind = "float" if isinstance(value, float) else "string"
        shown = f' office:value-type="{kind}" office:value="{value}"><text:p>{escape(str(value))}</text:p>'
        return f"<table:table-cell{'>' if value is None else shown}</table:table-cell>"

    rest = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    table = f'<table:table table:name="{{}}">{{}}{rest}</table:table>'
    return packed({"content.xml": f"<x>{marked_up(sheets, table, '<table:table-row>{}</table:table-row>', cell)}</x>"})


def excel_xml(sheets):
    def cell(value):
        kind = "Number" if isinstance(value, float) else "String"
        return "<Cell/>" if value is None else f'<Cell><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>'

    table = '<Worksheet ss:Name="{}"><Table>{}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook>{marked_up(sheets, table, "<Row>{}</Row>", cell)}</Workbook>'


def web_page(sheets):
    return marked_up(
        sheets, "<table title={}>{}</table>", "<tr>{}", lambda value: f"<td>{'' if value is None else value}"
    )


def delimited(rows, separator, decimal="."):
    cells = [[str(value).replace(".", decimal) if isinstance(value, float) else value for value in row] for row in rows]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(cells)
    return text.getvalue()


def respelled(content, name, target):
    """The same workbook with other spellings of its parts' names, in the archive and in the links to them."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {part: archive.read(part) for part in archive.namelist()}
    for part in (part for part in parts if part.endswith(".rels")):
        parts[part] = re.sub('(?<=Target=")[^"]*', lambda link: target(link[0]), parts[part].decode())
    return packed({name(part): body for part, body in parts.items()})


def backslashed(name):
    return name.replace("/", "\\")


FORMS = {
    "xlsm": lambda sheets: {"plan.xlsm": sheets},
    "xls": lambda sheets: {"plan.xls": xls(sheets)},
    "xlsb": lambda sheets: {"plan.xlsb": xlsb(sheets)},
    "ods": lambda sheets: {"plan.ods": ods(sheets)},
    "Excel XML": lambda sheets: {"plan.xml": excel_xml(sheets)},
    "web pages": lambda sheets: {f"{name}.xls": web_page({name: rows}) for name, rows in sheets.items()},
    "CSV": lambda sheets: {f"{name}.csv": delimited(rows, ",") for name, rows in sheets.items()},
    "German CSV": lambda sheets: {f"{name}.csv": delimited(rows, ";", ",") for name, rows in sheets.items()},
    "Unicode text": lambda sheets: {
        f"{name}.txt": delimited(rows, "\t").encode("utf-16") for name, rows in sheets.items()
    },
    "nameless sheets": lambda sheets: {
        "plan.xlsx": {
            name if name == "Receipts" else f"Sheet{n}": rows for n, (name, rows) in enumerate(sheets.items())
        }
    },
    "titles, offsets, capitals": lambda sheets: {
        "plan.xlsx": {
            name: [[None, "Works 2"], [], [None, *(text.upper().replace("_", " ") for text in rows[0]), "Checked by"]]
            + [[None, *row] for row in rows[1:]]
            for name, rows in sheets.items()
        }
    },
    "periods down": lambda sheets: {
        "plan.xlsx": sheets | {name: list(zip(*sheets[name], strict=True)) for name in ("Demand", "Capacity")}
    },
    "long lists": lambda sheets: {
        "plan.xlsx": sheets
        | {
            name: [[header[0], "period", "quantity"]]
            + [[row[0], *entry] for row in rows for entry in zip(header[1:], row[1:], strict=True)]
            for name, (header, *rows) in sheets.items()
            if name in ("Demand", "Capacity")
        }
    },
}


@pytest.fixture(scope="module")
def sheets():
    return {table.title: [table.columns, *table.rows] for table in read_tables(SAMPLES[1].path).parts}


@pytest.mark.parametrize("form", FORMS)
def test_same_problem(files, sheets, form):
    problem = files.read(FORMS[form](sheets))
    assert problem == read(SAMPLES[1].path) and not problem.warnings


@pytest.mark.parametrize("form", list(FORMS)[:8])
def test_an_error_cell_is_refused(files, form):
    assert "B2: The cell holds the error '#N/A'" in files.refusal(
        FORMS[form]({"Demand": [["item", "W1"], ["A", ERROR]]})
    )


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize(
    ("name", "target"),
    [
        (str.upper, str),
        (str, str.upper),
        (backslashed, str),
        (str, backslashed),
        ("/{}".format, str),
        (lambda name: name.replace("sheets", "sheets 1"), lambda name: name.replace("sheets", "sheets%201")),
    ],
)
def test_parts_are_found_however_they_are_spelled(files, sheets, binary, name, target):
    content = xlsb(sheets) if binary else SAMPLES[1].path.read_bytes()
    assert files.read({"plan.xlsx": respelled(content, name, target)}) == read(SAMPLES[1].path)


GUIDED = '<r><t>歯</t></r><r><t>車</t></r><rPh sb="0" eb="1"><t>ハ</t></rPh><rPh sb="1" eb="2"><t>グルマ</t></rPh>'


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ('<c t="inlineStr"><v>120</v><is><t>120</t></is></c>', "120"),
        ('<c t="inlineStr"><is><t>A</t></is><v>0</v></c>', "A"),
        ('<c t="inlineStr"><v>120</v></c>', "120"),
        ("<c><v>120</v><is><t>120</t></is></c>", 120),
        ('<c t="str"><f>A1</f><v>A</v><is><t>A</t></is></c>', "A"),
        ("<c><is><t>A</t></is></c>", "A"),
        (f'<c t="inlineStr"><is>{GUIDED}</is></c>', "歯車"),
        ('<c t="s"><v>0</v></c>', "歯車"),
        ('<c t="s"><v>1</v></c>', "軸"),
    ],
)
def test_a_cell_holds_its_text_once_and_without_phonetic_guides(cell, value):
    links = '<Relationship Id="r" Type="x/worksheet" Target="1.xml"/><Relationship Id="s" Type="x/sharedStrings" '
    parts = {
        "xl/workbook.xml": '<workbook><sheet name="Demand" r:id="r"/></workbook>',
        "xl/_rels/workbook.xml.rels": f'<Relationships>{links} Target="strings.xml"/></Relationships>',
        "xl/strings.xml": f'<sst><si>{GUIDED}</si><si><t>軸</t><rPh sb="0" eb="1"/></si></sst>',
        "xl/1.xml": f'<worksheet><row>{cell}<c t="inlineStr"><is><t>next</t></is></c></row></worksheet>',
    }
    assert open_tabs("", packed(parts), None)[0].load().rows == [[value, "next"]]


@pytest.mark.parametrize(
    "content",
    [
        "<table><tr><td><ruby>歯<rp>(<rt>ハ<rp>)</ruby><ruby>車<rt>グルマ</rt></ruby></table>",
        "<office:document><table><table-row><table-cell><p><ruby><ruby-base>歯</ruby-base><ruby-text>ハ</ruby-text>"
        "</ruby>車</p></table-cell></table-row></table></office:document>",
    ],
)
def test_other_formats_drop_phonetic_guides_too(content):
    assert open_tabs("", content.encode(), None)[0].load().rows == [["歯車"]]


@pytest.mark.parametrize("count", [0, 7, 1_000_000, -1])
def test_an_xls_with_a_wrong_count_of_strings_is_read(count):
    names = [f"{'Łożysko' if n % 3 else 'Shaft'} {n} {'x' * (n % 90)}" for n in range(900)] + ["long " * 4000]
    book = xlwt.Workbook()
    sheet = book.add_sheet("Items")
    sheet.write_rich_text(0, 0, ["ri", ("ch", xlwt.easyfont("bold on"))])
    for row, name in enumerate(names, 1):
        sheet.write(row, 0, name)
    book.save(content := io.BytesIO())
    right = struct.pack("<ii", 902, 902)
    assert content.getvalue().count(right) == 1
    wrong = content.getvalue().replace(right, struct.pack("<ii", 902, count))
    assert open_tabs("", wrong, None)[0].load().rows == [[name] for name in ["rich", *names]]


def test_an_xls_that_is_cut_off_is_still_refused(files, sheets):
    assert "damaged" in files.refusal({"plan.xls": xls(sheets)[:6000]})


def test_the_binary_workbooks_of_these_tests_are_sound(sheets):
    read_elsewhere = CalamineWorkbook.from_filelike(io.BytesIO(xlsb(sheets))).get_sheet_by_name("Routing").to_python()
    assert read_elsewhere == sheets["Routing"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("name", ["Gehäuse groß", "Öl", "Ø12 à 5 €"])
def test_unicode_and_western_text_is_detected(files, name, encoding):
    assert files.read({"demand.csv": f"item;1\n{name};5".encode(encoding)}).items == (name,)


def test_any_other_encoding_can_be_set(files):
    demand = {"demand.csv": "item;1\nВал;5".encode("cp1251")}
    assert files.warned(files.read(demand), "--encoding")
    assert files.read(demand, encoding="cp1251").items == ("Вал",)


@pytest.mark.parametrize("name", ["demand.xlsx", "cancelled orders.xlsx", "fuel cell demand.xlsx"])
def test_an_unreadable_file_is_the_only_complaint(files, name):
    (complaint,) = files.refusal({name: b"PK\x03\x04 and no more"}).splitlines()
    assert complaint.startswith(f"{name}: This file is damaged")
