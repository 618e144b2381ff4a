"""The parts of a zipped workbook. Programs spell their names in any case, with either slash, and escaped or not."""

import posixpath
from typing import IO
from urllib.parse import unquote
from zipfile import ZipFile

from lotwise.data.limits import MEGABYTE, UNPACKED_SIZE
from lotwise.reading.formats.xml_events import elements


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._parts = {_plain(unquote(part.filename)): part for part in archive.infolist()}
        self._opened: dict[str, int] = {}

    def __contains__(self, part: str) -> bool:
        return _plain(part) in self._parts

    def open(self, part: str) -> IO[bytes]:
        """Only what is opened counts towards the limit, which an exported plan's reports may pass."""
        self._opened[_plain(part)] = self.size(part)
        UNPACKED_SIZE.check(sum(self._opened.values()) / MEGABYTE)
        return self._archive.open(self._parts[_plain(part)])

    def read(self, part: str) -> bytes:
        with self.open(part) as stream:
            return stream.read()

    def size(self, part: str) -> int:
        return self._parts[_plain(part)].file_size

    def related(self, part: str) -> dict[str, str]:
        """The parts that `part` points to, by relationship id and by kind, in lower case."""
        folder, name = posixpath.split(part)
        parts = {}
        for tag, link in elements(self.open(posixpath.join(folder, "_rels", f"{name}.rels"))):
            if tag == "Relationship":
                target = _plain(posixpath.join(folder, unquote(link["Target"]).replace("\\", "/")))
                parts[link["Id"]] = parts[link["Type"].rpartition("/")[2]] = target
        return parts


def _plain(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()
