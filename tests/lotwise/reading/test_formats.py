"""The bicycle factory saved in other ways is the same problem, and no format turns an error cell into 0."""

import csv
import io
import struct
import zipfile
from xml.sax.saxutils import escape

import pytest
import xlwt
from python_calamine import CalamineWorkbook

from lotwise.data.samples import SAMPLES
from lotwise.reading import read, read_tables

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


def test_the_binary_workbooks_of_these_tests_are_sound(sheets):
    read_elsewhere = CalamineWorkbook.from_filelike(io.BytesIO(xlsb(sheets))).get_sheet_by_name("Routing").to_python()
    assert read_elsewhere == sheets["Routing"]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *[
            ("Gehäuse groß", each)
            for each in ("utf-8-sig", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman")
        ],
        ("Łożysko", "cp1250"),
    ],
)
def test_encodings_are_detected(files, name, encoding):
    assert files.read({"demand.csv": f"item;1\n{name};5".encode(encoding)}).items == (name,)


def test_a_guessed_encoding_is_said_and_can_be_set(files):
    demand = {"demand.csv": "item;1\nВал;5".encode("cp1251")}
    assert files.warned(files.read(demand), "--encoding")
    assert files.read(demand, encoding="cp1251").items == ("Вал",)
