"""Plans the files, opens each workbook that comes of it in LibreOffice, and prints it to PDF, to be looked at.

python -m benchmarks.printing FILE... --out FOLDER [--seconds 5]
"""

import argparse
import subprocess
from pathlib import Path

import lotwise
from lotwise.exports.erp_lists import ERPS, import_lists
from lotwise.exports.shop_lists import purchases, work_lists
from lotwise.exports.workbook import workbook_bytes
from lotwise.reports.monday.agenda import due_orders
from lotwise.reports.report import Report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--seconds", type=float, default=5)
    options = parser.parse_args()
    report = Report(lotwise.solve(lotwise.read(*options.files), time_limit=options.seconds, wait_for_compiler=True))
    due = due_orders(report, 1)
    books = {"Plan": workbook_bytes(report), "Work lists": work_lists(report, 1), "Purchases": purchases(report, due)}
    for erp in ERPS:
        books |= {f"{erp} {each.title}": each.content() for each in import_lists(erp, due)}
    options.out.mkdir(parents=True, exist_ok=True)
    for name, content in books.items():
        (options.out / f"{name}.xlsx").write_bytes(content)
    convert = ["soffice", "--headless", "--convert-to", "pdf", *(f"{name}.xlsx" for name in books)]
    subprocess.run(convert, cwd=options.out, check=True)
    if lacking := [name for name in books if not (options.out / f"{name}.pdf").exists()]:
        raise SystemExit(f"LibreOffice could not print {', '.join(lacking)}.")


if __name__ == "__main__":
    main()
