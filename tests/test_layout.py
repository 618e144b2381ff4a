"""What import-linter does not hold: circles between a folder's own modules and its subfolders, and folder sizes."""

from collections import Counter, defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

ROOT = Path(__file__).parents[1]


def test_no_module_or_folder_is_in_an_import_circle():
    graph = grimp.build_graph("lotwise", "solver", cache_dir=None)

    def folder(module):
        return module if graph.find_children(module) else module.rpartition(".")[0]

    imports, between = (
        {module: graph.find_modules_directly_imported_by(module) for module in graph.modules},
        defaultdict(set),
    )
    for module, imported in imports.items():
        between[folder(module)] |= set(map(folder, imported)) - {folder(module)}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)
    assert len(list(TopologicalSorter(between).static_order())) == len(between)


def test_no_folder_has_more_than_16_modules():
    folders = ("lotwise", "solver", "pages", "tests", "benchmarks")
    sizes = Counter(file.parent for name in folders for file in (ROOT / name).rglob("*.py"))
    assert not [folder for folder, size in sizes.items() if size > 16]
