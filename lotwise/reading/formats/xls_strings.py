"""Mends the count in an xls workbook's table of strings, which some programs get wrong and Excel ignores."""

import io
import struct

from xlrd.compdoc import CompDoc

_STRINGS, _CONTINUED = 0xFC, 0x3C  # record types
_WIDE, _PHONETIC, _RICH = 1, 4, 8  # a string's flags


def recounted(content: bytes) -> bytes:
    """The workbook's records, without their container and with the number of strings that they really hold."""
    stream = bytearray(CompDoc(content, logfile=io.StringIO()).get_named_stream("Workbook"))
    at = table = 0
    bodies: list[bytes] = []
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == (_CONTINUED if bodies else _STRINGS):
            table = table or at
            bodies.append(bytes(stream[at + 4 : at + 4 + size]))
        elif bodies:
            break
        at += 4 + size
    struct.pack_into("<I", stream, table + 8, _count(bodies))
    return bytes(stream)


def _count(bodies: list[bytes]) -> int:
    rest = iter(bodies)
    body, at, count = next(rest), 8, 0
    while True:
        while at >= len(body):
            if (following := next(rest, None)) is None:
                return count
            body, at = following, at - len(body)
        letters, flags = struct.unpack_from("<HB", body, at)
        at, trailer = at + 3, 0
        for flag, width, unit in ((_RICH, 2, 4), (_PHONETIC, 4, 1)):
            if flags & flag:
                trailer += unit * int.from_bytes(body[at : at + width], "little")
                at += width
        while letters > (room := (len(body) - at) >> (flags & _WIDE)):  # the next record has flags of its own
            letters, body, at = letters - room, next(rest), 1
            flags = body[0]
        at += (letters << (flags & _WIDE)) + trailer
        count += 1
