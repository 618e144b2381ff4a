import io
import random
import zipfile

import openpyxl
import pytest

from lotwise import export, solve
from lotwise.data import limits
from lotwise.data.samples import SAMPLES
from lotwise.reading import InputError, read

STOOLS = SAMPLES[0].path


@pytest.mark.parametrize(
    ("address", "value"), [("A1048576", "x"), ("C1048576", 5), ("B1048576", " "), ("XFD1048576", 5), ("XFD1", "x")]
)
def test_a_stray_cell_does_not_matter(files, address, value):
    book = openpyxl.load_workbook(STOOLS)
    for sheet in book:
        sheet[address] = value
    assert files.read({"plan.xlsx": book}) == read(STOOLS)


def test_a_workbook_that_unpacks_too_far_is_refused_unopened(files, monkeypatch):
    monkeypatch.setattr("lotwise.reading.formats.package.UNPACKED_SIZE", limits.UNPACKED_SIZE._replace(most=1))
    book = openpyxl.load_workbook(STOOLS)
    book.create_sheet("Notes").append(["x" * 30_000 + str(at) for at in range(40)])
    assert "plan.xlsx: This is too large" in files.refusal({"plan.xlsx": book})


def test_the_reports_of_an_exported_plan_do_not_count_towards_its_size(tmp_path, monkeypatch):
    problem = read(SAMPLES[1].path)
    export(solve(problem, method="lot-for-lot"), path := tmp_path / "plan.xlsx")
    with zipfile.ZipFile(path) as archive:
        half = sum(part.file_size for part in archive.infolist()) / 2 / limits.MEGABYTE
    monkeypatch.setattr("lotwise.reading.formats.package.UNPACKED_SIZE", limits.UNPACKED_SIZE._replace(most=half))
    assert read(path) == problem


def test_needs_that_overflow_are_refused_with_their_bom_line(files):
    bom = "parent,component,quantity\n" + "".join(f"P{n},P{n + 1},1000000\n" for n in range(60))
    assert "1e+06 of 'P3' in each 'P2'" in files.refusal({"demand.csv": "item,1\nP0,1000", "bom.csv": bom})


def test_repeated_cells_are_counted_before_they_are_made(files):
    cell = '<table-cell number-columns-repeated="16384" office:value-type="float" value="1"/>'
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f'<table><table-row number-rows-repeated="1048576">{cell}</table-row></table>')
    assert "15,000,000 cells" in files.refusal({"plan.ods": content.getvalue()})


@pytest.mark.parametrize(
    ("demand", "bom", "limit"),
    [
        ("item," + ",".join(map(str, range(1, 1002))) + "\nA,1", "", "the limit is 1,000"),
        ("item,1\nP0,1", "".join(f"P{n},P{n + 1},1\n" for n in range(101)), "100 BOM levels"),
        (
            "item," + ",".join(map(str, range(1, 1001))) + "\nA,1",
            "".join(f"A,P{n},1\n" for n in range(3000)),
            "items × periods",
        ),
    ],
    ids=["periods", "depth", "items by periods"],
)
def test_size_limits(files, demand, bom, limit):
    assert limit in files.refusal({"demand.csv": demand, "bom.csv": f"parent,component,quantity\n{bom}"})


def test_unreadable_files_are_all_named(files):
    protected = b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le")
    contents = {
        "a.xlsx": STOOLS.read_bytes()[:3000],
        "b.xlsx": protected,
        "c.csv": "",
        "d.pdf": "%PDF-1.7",
        "e.csv": 'item,1\n"A,1',
    }
    lines = files.refusal(contents).splitlines()
    causes = ("damaged", "password", "empty", "not a spreadsheet", "quotation mark")
    assert all(
        line.startswith(name) and cause in line for line, name, cause in zip(lines, contents, causes, strict=True)
    )
    with pytest.raises(InputError, match="no such file"):
        read(files.folder / "nowhere.xlsx")


def test_a_workbook_with_a_byte_changed_is_refused_or_the_same(files):
    chance, stools = random.Random(1), read(STOOLS)
    for _ in range(40):
        content = bytearray(STOOLS.read_bytes())
        content[chance.randrange(len(content))] ^= 0xFF
        try:
            assert files.read({"plan.xlsx": bytes(content)}) == stools
        except InputError as error:
            assert "plan.xlsx" in str(error)
