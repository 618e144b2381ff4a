"""Every table and column, as declared in columns/*.toml. Reader, template, editor, export and docs follow from this."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_TEXT_KINDS = ("name", "text", "period", "flag")
_NUMBER_KINDS = ("quantity", "money", "hours", "percent", "periods", "number")


@dataclass(frozen=True)
class Column:
    name: str
    kind: str  # of quantity, or of text
    title: str
    words: str = ""  # the headings that mean it besides its name, best first
    help: str = ""
    needed: bool = False
    default: float | None = None  # a stand-in, with a warning, where no table has the column
    pattern: str = ""  # a regular expression for further headings, as `vocabulary.translated` spells them
    rare: bool = False  # offered only where the data has it

    def __post_init__(self) -> None:
        if self.kind not in _TEXT_KINDS + _NUMBER_KINDS:
            raise ValueError(f"The kind of {self.name} must be one of {', '.join(_TEXT_KINDS + _NUMBER_KINDS)}.")

    @property
    def is_text(self) -> bool:
        return self.kind in _TEXT_KINDS

    @property
    def about(self) -> str:
        return self.help if self.needed or self.default is not None or not self.help else f"Optional. {self.help}"


@dataclass(frozen=True)
class Kind:
    """A kind of table."""

    title: str
    place: int  # among the tables
    help: str
    names: str  # words in the name of a sheet or file
    columns: dict[str, Column]  # those of the clean workbook
    aids: dict[str, Column]  # those that only exports have, which reading folds into the others
    rare: bool = False  # offered only where the data has it

    @property
    def needed(self) -> tuple[str, ...]:
        return tuple(name for name, column in self.columns.items() if column.needed)


def _column(name: str, title: str = "", like: str = "", **declared: Any) -> Column:
    """`like` names another table's column, such as items.min_lot, whose headings come after its own."""
    if like:
        kind, other = like.split(".")
        model = (_FILES[kind].get("aids", {}) | _FILES[kind]["columns"])[other]
        words = ", ".join(filter(None, (declared.get("words"), model.get("words"))))
        declared = {key: model[key] for key in ("kind", "pattern") if key in model} | declared | {"words": words}
        title = title or model.get("title", "")
    declared["help"] = " ".join(declared.get("help", "").split())
    return Column(name, title=title or name.replace("_", " ").capitalize(), **declared)


def _kind(**declared: Any) -> Kind:
    for part in ("columns", "aids"):
        declared[part] = {name: _column(name, **entry) for name, entry in declared.get(part, {}).items()}
    declared["help"] = " ".join(declared["help"].split())
    return Kind(**declared)


_FILES = {
    file.stem: tomllib.loads(file.read_text(encoding="utf-8"))
    for file in Path(__file__).with_name("columns").glob("*.toml")
}
_FOUND = {name: _kind(**declared) for name, declared in _FILES.items()}
KINDS = dict(sorted(_FOUND.items(), key=lambda pair: pair[1].place))
TITLES = {name: kind.title for name, kind in KINDS.items()}
COLUMNS = {name: tuple(kind.columns) for name, kind in KINDS.items()}
SHOP = ("alternatives", "changeovers", "stores", "suppliers", "holidays")
FURTHER = (*SHOP, "stock", "overtime")  # the rare tables that a planner may begin
TIMED = frozenset(name for name, kind in KINDS.items() if "period" in kind.columns)
DECLARED = {name: kind.columns | kind.aids for name, kind in KINDS.items()}
NAME_COLUMNS = frozenset(name for each in DECLARED.values() for name, column in each.items() if column.kind == "name")
