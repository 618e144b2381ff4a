"""Every format tells which rows are hidden and which cells only repeat a merged one."""

import io
import struct
import zipfile

import openpyxl
import pytest
import xlwt
from python_calamine import CalamineWorkbook

from lotwise.reading.formats.files import open_tabs
from lotwise.reading.layouts.blocks import tables_in

# C2:C4 is merged and row 3 is hidden.
WRITTEN = [["item", "period", "quantity"], ["A", "W1", 120], ["A", "W2"], ["A", "W3"], ["B", "W1", 120]]


def packed(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def xlsx(rows=WRITTEN, merges=("C2:C4",), hidden=(3,)):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for merge in merges:
        book.active.merge_cells(merge)
    for line in hidden:
        book.active.row_dimensions[line].hidden = True
    book.save(content := io.BytesIO())
    return content.getvalue()


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Demand")
    for row, cells in enumerate(WRITTEN):
        for column, value in enumerate(cells):
            sheet.write(row, column, value)
    sheet.merge(1, 3, 2, 2)
    sheet.row(2).hidden = True
    book.save(content := io.BytesIO())
    return content.getvalue()


def xlsb():
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def link(kind, target):
        return f'<Relationships><Relationship Id="r" Type="x/{kind}" Target="{target}"/></Relationships>'

    sheet = b""
    for row, cells in enumerate(WRITTEN):
        sheet += record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 0x30 if row == 2 else 0x28, 0, 0))
        sheet += b"".join(record(6, struct.pack("<II", at, 0) + text(str(value))) for at, value in enumerate(cells))
    return packed(
        {
            "_rels/.rels": link("officeDocument", "xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": link("worksheet", "sheet.bin"),
            "xl/workbook.bin": record(156, struct.pack("<II", 0, 1) + text("r") + text("Demand")),
            "xl/sheet.bin": sheet + record(176, struct.pack("<4I", 1, 3, 2, 2)),
        }
    )


def marked_up(row, cell, hiding, merging):
    return "".join(
        row.format(
            hiding * (line == 3),
            "".join(cell.format(merging * ((line, at) == (2, 2)), value) for at, value in enumerate(cells)),
        )
        for line, cells in enumerate(WRITTEN, 1)
    )


def ods(hiding='table:visibility="filter"'):
    row = "<table:table-row {}>{}</table:table-row>"
    cell = '<table:table-cell office:value-type="string" {}><text:p>{}</text:p></table:table-cell>'
    rows = marked_up(row, cell, hiding, 'table:number-rows-spanned="3"')
    return packed({"content.xml": f'<x><table:table table:name="Demand">{rows}</table:table></x>'})


def excel_xml():
    cell = '<Cell {}><Data ss:Type="String">{}</Data></Cell>'
    rows = marked_up("<Row {}>{}</Row>", cell, 'ss:Hidden="1"', 'ss:MergeDown="2"')
    return f'<Workbook><Worksheet ss:Name="Demand"><Table>{rows}</Table></Worksheet></Workbook>'.encode()


def web_page(hiding="style='height:0; DISPLAY: none'"):
    return f"<table>{marked_up('<tr {}>{}', '<td {}>{}', hiding, 'rowspan=3')}</table>".encode()


def grid_of(content):
    return open_tabs("", content, None)[0].load()


@pytest.mark.parametrize(
    "write",
    [xlsx, xls, xlsb, ods, lambda: ods('table:visibility="collapse"'), excel_xml, web_page, lambda: web_page("hidden")],
)
def test_copies_and_hidden_rows(write):
    (grid,) = tables_in(grid_of(write()))
    assert [float(row[2]) for row in grid.rows[1:]] == [120] * 4
    assert (grid.copies, grid.hidden) == ({(3, 2), (4, 2)}, {3})


@pytest.mark.parametrize("write", [xlsx, xls])
def test_another_reader_finds_the_same_merge(write):
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(write())).get_sheet_by_index(0)
    assert sheet.merged_cell_ranges == [((1, 2), (3, 2))]


def test_a_tall_and_wide_cell_of_a_web_page_pushes_its_neighbours_aside():
    grid = grid_of(b"<table><tr><td rowspan=9 colspan=2>A<td>1<tr><td>2</table><table><tr><td>B<td>3</table>")
    assert grid.rows == [["A", None, "1"], ["A", None, "2"], ["B", "3"]]
    assert grid.copies == {(2, 0)}


def test_tables_one_below_another_keep_their_own_marks():
    rows = [*WRITTEN, [], ["parent", "component", "quantity"], ["A", "X", 1], [None, "Y", 2]]
    tables = tables_in(grid_of(xlsx(rows, ["C2:C4", "A8:A9"], [3, 6, 9])))
    assert [(each.copies, each.hidden) for each in tables] == [({(3, 2), (4, 2)}, {3}), ({(9, 0)}, {9})]


def test_tables_side_by_side_keep_their_own_marks():
    rows = [
        ["item", "period", "quantity", None, "parent", "component", "quantity"],
        ["A", "W1", 120, None, "A", "X", 1],
        ["A", "W2", None, None, None, "Y", 2],
        ["B", "W1", 5],
    ]
    tables = tables_in(grid_of(xlsx(rows, ["C2:C3", "E2:E3"], [4])))
    assert [(each.copies, each.hidden) for each in tables] == [({(3, 2)}, {4}), ({(3, 4)}, set())]


def test_a_bom_with_a_column_per_level_keeps_the_marks_of_its_other_columns():
    rows = [["Level 0", "Level 1", "quantity"], ["A", None, 1], [None, "X", 2], [None, "Y"]]
    (table,) = tables_in(grid_of(xlsx(rows, ["A2:A4", "C3:C4"], [4])))
    assert table.rows[1:] == [[0, "A", 1], [1, "X", 2], [1, "Y", 2]]
    assert (table.copies, table.hidden) == ({(4, 2)}, {4})


def test_a_folded_group_of_rows_does_not_hide_the_next_sheet():
    style = '<style:style style:name="ta1"><style:table-properties table:display="true"/></style:style>'
    table = '<table:table table:style-name="ta1"><table:table-row-group table:display="false"/></table:table>'
    tabs = open_tabs("", packed({"content.xml": f"<x>{style}{table}{table}</x>"}), None)
    assert [tab.hidden for tab in tabs] == [False, False]
