import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from lotwise.data.declarations import KINDS
from lotwise.data.vocabulary import matches
from lotwise.exports.column_page import column_page

ROOT = Path(__file__).parents[3]
DECLARATION = """
[columns.weight]
kind = "number"
help = "Kilograms a unit."
words = "net weight, gewicht"
"""
PROBE = """
import openpyxl, lotwise
from lotwise.data.details import details_of
from lotwise.exports.column_page import column_page
from lotwise.exports.template import write_template
from lotwise.reading import read_tables
from lotwise.reading.editing import editable
from lotwise.store import packing

problem = lotwise.read("demand.csv", "items.csv", "routing.csv")
assert list(details_of(problem, KIND, "weight").values()) == [2.5]
assert packing.unpack_problem(packing.pack_problem(problem)) == problem
lotwise.export(lotwise.solve(problem, method="lot-for-lot"), "plan.xlsx")
assert lotwise.read("plan.xlsx") == problem
write_template("template.xlsx")
assert "weight" in [cell.value for cell in openpyxl.load_workbook("template.xlsx")[KIND.title()][1]]
assert "weight" in editable(read_tables("demand.csv"), KIND, None)[0][1].columns
assert "| `weight` | Optional. Kilograms a unit. |" in column_page()
print(packing.digest(lotwise.read("sample_data/stool_workshop.xlsx")))
"""


@pytest.mark.parametrize("kind", ["items", "routing"])
def test_a_plain_column_needs_only_its_declaration(tmp_path, kind):
    from lotwise import read
    from lotwise.store.packing import digest

    for folder in ("lotwise", "solver", "sample_data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    with (tmp_path / "lotwise/data/columns" / f"{kind}.toml").open("a", encoding="utf-8") as file:
        file.write(DECLARATION)
    tables = {"demand": "item,1\nA,5", "items": "item,setup_cost,holding_cost\nA,1,1"}
    tables["routing"] = "item,resource,unit_time\nA,Saw,1"
    tables[kind] = tables[kind].replace("\n", ",Net weight\n") + ",2.5"
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    printed = subprocess.check_output([sys.executable, "-c", f"KIND = {kind!r}{PROBE}"], cwd=tmp_path, text=True)
    assert printed.strip() == digest(read(ROOT / "sample_data/stool_workshop.xlsx"))


def test_every_clean_heading_means_its_own_column_and_is_explained():
    for name, kind in KINDS.items():
        for column in kind.columns.values():
            assert column.name in [match.field for match in matches(name, column.name)] and column.help


def test_the_docs_page_follows_the_declarations():
    page = (ROOT / "docs" / "columns.md").read_text(encoding="utf-8")
    assert page == column_page(), "Write it anew: python -m lotwise.exports.column_page docs/columns.md"
