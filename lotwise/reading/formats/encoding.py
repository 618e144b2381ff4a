"""From a text file's bytes to its text."""

import codecs
import re

from charset_normalizer import from_bytes

from lotwise.data.findings import control, refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Detectors are unreliable on a few accents among many numbers, so code pages that fit their own languages go first.
_WESTERN = "äöüÄÖÜßàâáãåæçéèêëíìîïñóòôõøúùûÀÁÂÅÆÇÉÈÊÍÑÓØÚ"
_SYMBOLS = "€£°µ²³×§®©™½¼¾±·–—’“”„…\xa0"
_LETTERS = {
    "cp1252": _WESTERN,
    "cp1250": "äöüßáéíóúýôąćęłńśźżčďěňřšťůžőűăâîşţĄĆĘŁŃŚŹŻČĎĚŇŘŠŤŮŽŐŰÁÉÍÓÚÄÖÜ",
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
_STRAY = re.compile("[\udc80-\udcff]")


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a warning where its encoding had to be guessed."""
    known = next((name for mark, name in _MARKS if content.startswith(mark)), None) or encoding or _wide(content)
    if known:
        try:
            return content.decode(known).removeprefix("\ufeff"), []
        except UnicodeError:
            message = f"This is not {known} text, or it is cut off. Export it again, or set {control('encoding')}."
            raise refusal("", message, "encoding") from None
    text = content.decode("utf-8-sig", "surrogateescape")
    strays = 0 if text.isascii() else len(_STRAY.findall(text))
    if not strays:
        return text, []
    sample = text[:1_000_000]
    sound = len(re.findall("[^\x00-\x7f\udc80-\udcff]", sample))
    if sound >= len(_STRAY.findall(sample)):  # UTF-8 with a few letters added in Windows
        return _STRAY.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text), []
    guess = _code_page(content)
    text = content.decode(guess, "replace")
    if guess == "cp1252" and _fits(text[:1_000_000], guess):
        return text, []
    return text, [f"The text is read as {guess}. If names look wrong, set {control('encoding', 'cp1251')}."]


def _wide(content: bytes) -> str | None:
    """UTF-16 without its mark, known by the zero bytes of plain letters."""
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) < len(content[:400]) / 4 or min(even, odd) > max(even, odd) / 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _fits(text: str, code_page: str) -> bool:
    letters = _LETTERS[code_page]
    foreign = f"[^\x00-\x7f{letters}{_SYMBOLS}]|[a-z][„”³¼½¾£™…§][a-z]"
    capitals = "".join(filter(str.isupper, letters))
    unlike_words = f"[{letters}]{{4}}|\\b[{letters}]{{3}}\\b|[a-z][{capitals}][a-z]"
    return not re.search(f"{foreign}|{unlike_words}", text)


def _code_page(content: bytes) -> str:
    sample = b"\n".join(line for line in content[:5_000_000].splitlines() if not line.isascii())[:100_000]
    for code_page in _LETTERS:
        if _fits(sample.decode(code_page, "replace"), code_page):
            return code_page
    runs = re.findall("[^\x00-\x7f]+", sample.decode("cp1251", "replace"))
    if all(re.fullmatch("[А-ЯЁ]?[а-яё]*|[А-ЯЁ]+", run) and len(run) > 2 for run in runs) and re.search(
        "[аеиоу]", runs[0]
    ):
        return "cp1251"
    best = from_bytes(sample).best()
    return best.encoding if best and not best.encoding.startswith("utf") else "cp1252"
