"""Outlook's winmail.dat (TNEF), which holds a mail's text and files in a format of its own."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from compressed_rtf import decompress
from striprtf.striprtf import rtf_to_text
from tnefparse import TNEF, properties
from tnefparse.codepage import Codepage
from tnefparse.mapi import IMESSAGE_SIG, decode_mapi

SIGNATURE = TNEF.TNEF_SIGNATURE.to_bytes(4, "little")
_MOST_RECORDS = 10_000
_LONGEST_RTF = 2_000_000
_COMPRESSED_RTF = re.compile(b"LZFu")


@dataclass
class File:
    name: str = ""
    content: bytes = b""


@dataclass
class Contents:
    text: str = ""
    html: str = ""
    files: list[File] = field(default_factory=list)


def unpack(data: bytes) -> Contents | None:
    """None if it is damaged, so that it is offered as it came and nothing of it is dropped."""
    with suppress(Exception):  # the libraries raise whatever the damage leads to
        return _unpack(data)
    return None


def all_words(data: bytes) -> str:
    """Whatever could be read in it by any means, damaged or not. For searching only."""
    pieces, end = [data.replace(b"\0", b"")], 0
    for found in _COMPRESSED_RTF.finditer(data):
        start = found.start() - 8
        if start >= end and (stop := start + 4 + _number(data, start)) <= len(data):
            end = stop
            with suppress(Exception):
                pieces.append(decompress(data[start:stop]))
    return b"\n".join(pieces).decode("latin-1")


def _unpack(data: bytes) -> Contents:
    found, charset = Contents(), "cp1252"
    for name, value in _records(data):
        if name == TNEF.ATTOEMCODEPAGE:
            charset = Codepage(_number(value)).codepage()
        elif name == TNEF.ATTBODY:
            found.text = _text(value, charset)
        elif name == TNEF.ATTMAPIPROPS:
            _read_body(found, _properties(value, charset), charset)
        elif name == TNEF.ATTATTACHRENDDATA:
            found.files.append(File())
        elif name == TNEF.ATTATTACHTITLE:
            found.files[-1].name = _text(value, charset)
        elif name == TNEF.ATTATTACHDATA:
            found.files[-1].content = value
        elif name == TNEF.ATTATTACHMENT:
            file, known = found.files[-1], _properties(value, charset)
            file.name = _text(known.get(properties.MAPI_ATTACH_LONG_FILENAME, file.name), charset)
            enclosed = known.get(properties.MAPI_ATTACH_DATA_OBJ, b"")
            # For an enclosed mail, the data record holds only a placeholder.
            if enclosed.startswith(IMESSAGE_SIG) or not file.content:
                file.content = enclosed.removeprefix(IMESSAGE_SIG)
    return found


def _read_body(found: Contents, known: dict[int, Any], charset: str) -> None:
    if number := known.get(properties.MAPI_INTERNET_CODEPAGE):
        charset = Codepage(_number(number)).best_guess() or charset
    found.text = _text(known.get(properties.MAPI_BODY, found.text), charset)
    found.html = _text(known.get(properties.MAPI_BODY_HTML, ""), charset)
    rtf = known.get(properties.MAPI_RTF_COMPRESSED)
    if rtf and not (found.text.strip() or found.html.strip()):
        if len(rtf) > _LONGEST_RTF:
            raise ValueError("The text is too long to unpack.")
        markup = decompress(rtf).decode("latin-1")
        found.text = rtf_to_text(markup, errors="replace")  # type: ignore[no-untyped-call]


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """`TNEF()` would do this, but a damaged count keeps it busy for hours."""
    at = 6
    for _ in range(_MOST_RECORDS):
        if len(data) - at < 11:
            return
        end = at + 9 + _number(data, at + 5)
        if end > len(data):
            raise ValueError("A record is cut off.")
        yield _number(data, at + 1) & 0xFFFF, data[at + 9 : end]
        at = end + 2
    raise ValueError("There are too many records.")


class _Bounded(bytes):
    """Stops `decode_mapi` at the end of its data, which it would otherwise read past."""

    overrun = False

    def __getitem__(self, where: Any) -> Any:
        if isinstance(where, slice) and where.stop > len(self):
            self.overrun = True
            raise IndexError("A property is cut off.")
        return super().__getitem__(where)


def _properties(data: bytes, charset: str) -> dict[int, Any]:
    if _number(data) > min(_MOST_RECORDS, len(data) // 8):
        raise ValueError("There are too many properties.")
    bounded = _Bounded(data)
    found = {each.name: each.raw_data for each in decode_mapi(bounded, charset)}
    if bounded.overrun:
        raise ValueError("A property is cut off.")
    return {name: raw[0] if raw and isinstance(raw, list) else raw for name, raw in found.items()}


def _text(value: str | bytes, charset: str) -> str:
    return (value if isinstance(value, str) else value.decode(charset, "replace")).rstrip("\0")


def _number(data: bytes, at: int = 0) -> int:
    return int.from_bytes(data[at : at + 4], "little")
