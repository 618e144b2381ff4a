"""Which column a heading means, and which table a name. The words are in this folder's TOML files."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Collection
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from lotwise.data.declarations import DECLARED, KINDS


def _loaded(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))


_DATA = _loaded("synonyms")
HOURS = {word: int(seconds) / 3600 for seconds, entry in _DATA["seconds"].items() for word in entry.split(", ")}
DAYS = {word: int(days) for days, entry in _DATA["days"].items() for word in entry.split(", ")}
SPELLED_OUT = _DATA["spelled_out"]
_MEASURES = "|".join(
    [*HOURS, *DAYS, "eur|usd|gbp|chf|units?|pcs?|pieces?|stuck|stk|einheit|period[ens]*|month|monat|lot|setup|batch"]
)
_TRAILING_MEASURES = re.compile(rf"(?: (?:(?:per|pro|je|in|and|und) )?(?:{_MEASURES}))$")
_UMLAUT = re.compile("(?<=[aou])e")
_WORD = re.compile(r"[^\W_]+")
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
# A heading with such a remark holds something else than the plain column: reading it as that would be wrong.
_OTHER_SCALE = re.compile(r"\b(?:year|yr|annual|annum|jahr|p a|000s?|100|1000|thousands?|tsd|teur|tausend|k|percent)\b")

# Words of a translated heading that rule a column out.
_COVER = r"\b(?:days?|weeks?|months?|periods?|tagen|wochen|eur|usd|gbp|chf)\b"
_MISFITS = dict.fromkeys(("safety_stock", "initial_stock", "min_lot", "lot_multiple"), _COVER)
_MISFITS["lead_time"] = r"\b(?:hours|std|min|minutes)\b"
_MISFITS["rate"] = r"\b(?:cost|price|eur|usd|gbp|chf|labou?r|overhead|wage|satz)\b"


@lru_cache(maxsize=65536)
def words(text: str) -> str:
    """Lower-case words without accents, one space apart. Exact text, ="like this", is no word of ours."""
    if text.startswith('="'):
        return "literal"
    plain = text[:200].casefold().replace("%", " percent ").replace("#", " no ")
    if not plain.isascii():
        plain = "".join(c for c in unicodedata.normalize("NFKD", plain) if not unicodedata.combining(c))
    return " ".join(_WORD.findall(plain))


@lru_cache(maxsize=65536)
def key(text: str) -> str:
    """What is left of a heading when its spelling is set aside. Rüstzeit and Ruestzeit are one."""
    return _without_umlauts(words(text).replace(" ", ""))


def _without_umlauts(text: str) -> str:
    return _UMLAUT.sub("", text)


_GLOSSARY = {
    key(word): english
    for english, entry in _loaded("glossary")["words"].items()
    for word in (english, *entry.split(","))
}
_SHARED_RANK, _PATTERN_RANK = 1000, 500
_STRONG = ("@open", "@confirmed_date", "@ended", "@assembly_scrap", "@process_loss", "@parent_unit")  # shared, not weak
_GIST = "~"  # marks the key of a translation
_HUMPS = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")  # PartNum, PONum
_IDLE_MARKS = re.compile(r"(?i)(?<=\bq)\.(?=t)|°")  # Q.tà, N°
_CURRENCY = re.compile("[€$£]")
_OF_DATES = re.compile(r"\b(?:planned|required|confirmed) ")


@lru_cache(maxsize=65536)
def translated(heading: str) -> str:
    """A heading word by word in the glossary's English, with "per" for a slash."""
    parted = heading[:200]
    if not (parted.islower() and parted.replace(" ", "").isalpha()):
        parted = _CURRENCY.sub(" eur ", _IDLE_MARKS.sub("", _HUMPS.sub(" ", parted)))
    return " ".join(filter(None, map(_english, words(parted.replace("/", " per ")).split())))


@lru_cache(maxsize=65536)
def _english(word: str) -> str:
    spelled = _without_umlauts(word)
    if spelled in _GLOSSARY:
        return _GLOSSARY[spelled]
    for at in range(len(spelled) - 2, 3, -1):
        first = (tail := _GLOSSARY.get(spelled[at:])) and (
            _GLOSSARY.get(spelled[:at]) or _GLOSSARY.get(spelled[:at].removesuffix("s"))
        )
        if first:
            return f"{first} {tail}"
    return word


def _gist(english: str) -> str:
    """The order of words does not matter, except that hours per unit are not units per hour."""
    return _GIST + "/".join(" ".join(sorted(side.split())) for side in english.split(" per "))


@cache
def _keys(phrase: str, with_gist: bool) -> tuple[str, ...]:
    """A phrase has no gist where translating leaves too little of it, as of "substitute of"."""
    english = translated(phrase) if with_gist else ""
    has_gist = " " in english or (english not in ("", "no") and " " not in phrase)
    return (key(phrase), _gist(english)) if has_gist else (key(phrase),)


def _ranked(entry: str, with_gists: bool = False) -> dict[str, int]:
    ranks: dict[str, int] = {}
    gists: dict[str, int] = {}
    weak = 0
    for position, word in enumerate(word.strip() for word in entry.split(",")):
        weak = _SHARED_RANK if weak or (word.startswith("@") and word not in _STRONG) else 0
        for each in _DATA["shared"][word[1:]].split(",") if word.startswith("@") else [word]:
            spelled, *gist = _keys(each.strip(), with_gists)
            rank = ranks.setdefault(spelled, weak + position + len(ranks))
            if gist:
                gists.setdefault(gist[0], rank)
    return ranks | gists


FIELDS = {
    kind: {name: _ranked(column.words or name, with_gists=True) for name, column in columns.items()}
    for kind, columns in DECLARED.items()
}
for _kind, _declared in KINDS.items():
    for _name in _declared.columns:  # a clean workbook's heading always counts
        FIELDS[_kind][_name].setdefault(key(_name), 0)
WORDS = {name: frozenset(_ranked(entry, with_gists=True)) for name, entry in _DATA["words"].items()}
_STATUSES = _loaded("statuses")
_CODES = _STATUSES.pop("codes")
STATUSES = {
    group: {name: frozenset(_ranked(entry, with_gists=group == "headings")) for name, entry in lists.items()}
    for group, lists in _STATUSES.items()
}
UNITS = {
    word: (measure, float(size))
    for measure, sizes in _loaded("units").items()
    for size, entry in sizes.items()
    for word in _ranked(entry)
}
WORDS["pieces"] = frozenset(word for word, unit in UNITS.items() if unit == ("pieces", 1))
PERIOD_HEADINGS = frozenset(FIELDS["demand"]["period"])
_TABLES = {name: frozenset(_ranked(kind.names)) for name, kind in KINDS.items()}
_HEADINGS = frozenset(word for fields in FIELDS.values() for ranks in fields.values() for word in ranks)

_PERCENTAGES = frozenset(
    word
    for kind, columns in DECLARED.items()
    for name, column in columns.items()
    for word in (FIELDS[kind][name] if column.kind == "percent" else ())
)


class Match(NamedTuple):
    rank: float  # lower is better
    field: str

    @property
    def is_own_word(self) -> bool:
        return self.rank < _SHARED_RANK - 1


def is_word(text: object, group: str) -> bool:
    return key(f"{text:g}" if isinstance(text, float) else str(text or "")) in WORDS[group]


@lru_cache(maxsize=65536)
def readings(heading: str) -> tuple[tuple[str, float], ...]:
    """The keys that a heading may stand for, each with what it adds to a match's rank."""
    if heading.startswith('="'):
        return ((key(heading), 0.0),)
    heading = unicodedata.normalize("NFKC", heading[:200])
    found = [(key(heading), 0.0)]
    document, slash, rest = heading.partition("/")
    remarks = " ".join(_BRACKETS.findall(heading))
    if slash and is_word(document, "lines"):
        found += [(reading, extra - 0.5) for reading, extra in readings(rest)]
    bare = words(_BRACKETS.sub(" ", heading))
    if remarks and _OTHER_SCALE.search(words(remarks)) and not _is_percentage(bare):
        return tuple(found)
    found.append((key(bare), -0.5 if is_word(remarks, "lines") else 0.25))
    while (shorter := _TRAILING_MEASURES.sub("", bare)) != bare:
        bare = shorter
        found.append((key(bare), 0.5))
    english = translated(_BRACKETS.sub(" ", heading))
    shorter = _OF_DATES.sub("", f"{english} ") if "date" in english.split() else translated(bare)
    gists = [_gist(each) for each in (translated(heading), english, shorter)]
    if (plain := _gist(english.replace("percent", ""))) in _PERCENTAGES:
        gists.append(plain)
    return (*found, *((gist, 0.75) for gist in gists))


def _is_percentage(heading: str) -> bool:
    return not _PERCENTAGES.isdisjoint((key(heading), _gist(translated(heading))))


def is_heading(text: str) -> bool:
    return any(reading in _HEADINGS for reading, _ in readings(text))


def is_exact_heading(text: str) -> bool:
    return key(text) in _HEADINGS


def is_measure(text: str) -> bool:
    """Whether a cell holds just a unit of measure, such as pcs, (h) or EUR/week."""
    known = f"{_MEASURES}|per|pro|je|in|percent|kg|g|l|m|t|qty"
    return all(re.fullmatch(known, word) or is_word(word, "pieces") for word in words(text).split())


@lru_cache(maxsize=65536)
def matches(kind: str, heading: str) -> tuple[Match, ...]:
    """The columns of a kind of table that a heading could be, by its fullest reading that means any."""
    english = translated(heading)
    patterned = [
        name for name, column in DECLARED[kind].items() if column.pattern and re.search(column.pattern, english)
    ]
    patterned = [name for name in patterned if not _is_misfit(name, heading)]
    for at, (reading, extra) in enumerate(readings(heading)):
        found = [Match(ranks[reading] + extra, name) for name, ranks in FIELDS[kind].items() if reading in ranks]
        if at and patterned:  # what a remark adds, as in "Cycle time (pcs/h)", outweighs the rest
            found = [match for match in found if match.field in patterned]
        if found:
            return tuple(match for match in found if not _is_misfit(match.field, heading))
    return tuple(Match(_PATTERN_RANK, name) for name in patterned)


def _is_misfit(field: str, heading: str) -> bool:
    return field in _MISFITS and bool(re.search(_MISFITS[field], translated(heading)))


def means(heading: str, known: frozenset[str]) -> bool:
    return any(reading in known for reading, _ in readings(heading))


def speaks_of(text: str, known: frozenset[str]) -> bool:
    """Whether a name holds one of the known words or phrases."""
    return not known.isdisjoint(_phrases(text))


def mentions(heading: str, known: frozenset[str]) -> bool:
    """The same for a heading, which may need translating."""
    return speaks_of(heading, known) or speaks_of(translated(heading.replace("/", " ")), known)


def per_count(heading: str) -> int | None:
    """The 1000 of "Hours per 1,000"."""
    found = re.search(r"\bper ([1-9][0-9]*(?: 000)*)\b", translated(heading))
    return int(found[1].replace(" ", "")) if found else None


def span_in(heading: str) -> str | None:
    """The week of "Weekly hours" or "Cost per week"."""
    return next((span for span in ("day", "week", "month", "year") if speaks_of(heading, WORDS[f"per_{span}"])), None)


def unit_in(heading: str, units: dict[str, float] | dict[str, int]) -> float | None:
    """The size of the first of `units` that a heading names. The Min of Min Lot is none."""
    found = words(heading).split()
    named = (word for at, word in enumerate(found) if word in units and (at or len(word) > 3 or len(found) == 1))
    return next((units[word] for word in named), None)


@lru_cache(maxsize=4096)
def _phrases(name: str) -> set[str]:
    found = words(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z]{4})(?=\d)", " ", name)).split()[:20]
    return {key("".join(found[first : first + size])) for first in range(len(found)) for size in range(1, 5)}


def kinds_named(name: str) -> list[str]:
    """The kinds of table that a sheet's or file's name speaks of, the most telling first."""
    phrases, whole = _phrases(name), key(name)
    lengths = {}
    for kind, known in _TABLES.items():
        inside = {word for word in known - WORDS["whole_words"] if len(word) > 5 and word in whole}
        hits = inside | (known & phrases)
        if hits:
            lengths[kind] = max(map(len, hits))
    return sorted(lengths, key=lambda kind: (kind == "items" and whole not in _TABLES[kind], -lengths[kind]))


def is_table_name(name: str) -> bool:
    return any(key(name) in known for known in _TABLES.values())


def status_codes(heading: str, headings: Collection[str]) -> dict[str, str]:
    """The word for each code under a heading, where the table's headings tell whose codes they are."""
    for entry in _CODES:
        if (
            means(heading, frozenset(_ranked(entry["headings"])))
            and set(map(key, headings)) >= _ranked(entry.get("beside", heading)).keys()
        ):
            return dict(entry["meanings"])
    return {}


def has_field(kind: str, heading: str, *fields: str) -> bool:
    return any(match.field in fields for match in matches(kind, heading))


def is_aside(name: str) -> bool:
    return speaks_of(name, WORDS["aside"])
