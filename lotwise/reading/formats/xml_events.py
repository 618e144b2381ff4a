"""Streaming XML, without document types and so without entities that expand."""

from collections.abc import Callable
from typing import IO, NoReturn
from xml.parsers import expat

Attributes = dict[str, str]


class _LocalNames(dict[str, str]):
    def __missing__(self, name: str) -> str:
        self[name] = name.rpartition(":")[2]
        return self[name]


LOCAL = _LocalNames()  # a tag or attribute's name without its prefix


def parse(
    stream: IO[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    while chunk := stream.read(1 << 20):
        parser.Parse(chunk)
    parser.Parse(b"", True)


def local(attributes: Attributes) -> Attributes:
    return {LOCAL[name]: value for name, value in attributes.items()}


def elements(stream: IO[bytes]) -> list[tuple[str, Attributes]]:
    """Every element of a small part, in order."""
    found: list[tuple[str, Attributes]] = []
    parse(stream, lambda tag, attributes: found.append((LOCAL[tag], local(attributes))))
    return found


def _refuse(*_: object) -> NoReturn:
    raise ValueError("a workbook has no document type")
