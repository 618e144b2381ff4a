"""From a file's bytes to its sheets. The content decides the format, whatever the extension says."""

from __future__ import annotations

import email
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile

import chardet

from lotwise.data.findings import InputError, control, refusal
from lotwise.data.limits import FILE_SIZE, MEGABYTE
from lotwise.reading.formats.delimited import text_grid
from lotwise.reading.formats.grid import Tab
from lotwise.reading.formats.package import Package
from lotwise.reading.formats.web_page import html_grid
from lotwise.reading.formats.xls import xls_tabs
from lotwise.reading.formats.xlsb import xlsb_tabs
from lotwise.reading.formats.xlsx import xlsx_tabs
from lotwise.reading.formats.xml_tables import xml_tabs

EXTENSIONS = ("xlsx", "xlsm", "xls", "xlsb", "ods", "csv", "tsv", "txt", "xml", "htm", "html", "mhtml")
# Among many numbers, a few accents cannot tell one code page from another.
_DETECTED = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_PROTECTED = "This file is protected by a password. Save a copy without the password and use that."
_DAMAGED = "This file is damaged or incomplete (cut off, perhaps). Export or save it again."
_FOREIGN = "This is not a spreadsheet. Use an Excel workbook, an ods file, or CSV or text."


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Whatever goes wrong while a file is opened becomes a finding that names the file."""
    try:
        yield
    except InputError as error:
        raise InputError(finding._replace(place=place) for finding in error.findings) from None
    except Exception as error:  # a damaged file can fail in any way inside any parser
        raise refusal(place, _PROTECTED if "encrypted" in str(error) else _DAMAGED) from error


def open_tabs(name: str, content: bytes, encoding: str | None) -> list[Tab]:
    FILE_SIZE.check(len(content) / MEGABYTE)
    if not content.strip():
        raise refusal("", "This file is empty. Export it again.")
    if content.startswith((b"PK\x03", b"PK\x05")):
        return _packed_tabs(ZipFile(io.BytesIO(content)))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in content or "EncryptionInfo".encode("utf-16-le") in content:
            raise refusal("", _PROTECTED)
        return xls_tabs(content)
    if content.startswith(b"MIME-Version"):
        page = next(part for part in email.message_from_bytes(content).walk() if "<table" in str(part.get_payload()))
        content, encoding = bytes(page.get_payload(decode=True)), page.get_content_charset()
    if content.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8", b"\x1f\x8b")):
        raise refusal("", _FOREIGN)
    text, notes = _decoded(content, encoding)
    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:2000])) > 2:
        raise refusal("", _DAMAGED if re.search(r"\.(xls.?|ods)$", name, re.IGNORECASE) else _FOREIGN)
    is_markup = text.lstrip().startswith("<")
    if is_markup and re.search(r"<(\w+:)?Workbook\b|<office:document\b", text[:5000]):
        return xml_tabs(io.BytesIO(content))
    grid = html_grid(text) if is_markup and re.search("<table", text, re.IGNORECASE) else text_grid(text)
    grid.notes = notes
    return [Tab("", False, lambda: grid)]


def _decoded(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note where it was taken to be Western European."""
    name = encoding or chardet.detect(content, max_bytes=len(content), include_encodings=_DETECTED)["encoding"]
    remedy = control("encoding", "cp1250")
    try:
        text = content.decode(name or "cp1252", "strict" if name else "replace").removeprefix("\ufeff")
    except UnicodeError:
        raise refusal(
            "", f"This is not all {name} text, or it is cut off. Save it as UTF-8, or set {remedy}.", "encoding"
        ) from None
    is_guess = not encoding and "1252" in str(name) and not text.isascii()
    return text, [f"The text is read as Western European. If names look wrong, set {remedy}."] * is_guess


def _packed_tabs(archive: ZipFile) -> list[Tab]:
    package = Package(archive)
    if "encrypted-package" in package or (
        "META-INF/manifest.xml" in package and b"encryption-data" in package.read("META-INF/manifest.xml")
    ):
        raise refusal("", _PROTECTED)
    if "content.xml" in package:
        return xml_tabs(package.open("content.xml"))
    main_part = package.related("")["officeDocument"] if "_rels/.rels" in package else "xl/workbook.xml"
    if main_part not in package or main_part.startswith(("word/", "ppt/")):
        raise refusal("", f"{_FOREIGN} Unpack a zip archive first.")
    return (xlsb_tabs if main_part.endswith(".bin") else xlsx_tabs)(package, main_part)
