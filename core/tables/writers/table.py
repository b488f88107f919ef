"""What the writers share."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from xml.sax.saxutils import escape

from django.utils import timezone

from core.values import format_number

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Iterable[Mapping[str, object]]
    label: str = ""


def is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def as_text(value: object) -> str:
    """A value in the form that an import reads back."""
    match value:
        case str():
            return str(value)
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return format_number(value)
        case Decimal():
            # SQLite gives a sum of cents as 7.17000000000000.
            return f"{value:.2f}" if value == round(value, 2) else format_number(value)
        case datetime():
            local = timezone.localtime(value) if timezone.is_aware(value) else value
            return local.isoformat(timespec="seconds")
        case date():
            return value.isoformat()
        case dict():
            return json.dumps(value, separators=(",", ":"))
        case list() | tuple():
            return "; ".join(map(as_text, value))
    return str(value)


def xml_text(text: str) -> str:
    return escape(_NOT_IN_XML.sub("", text), {'"': "&quot;", "\r": "&#13;"})


def column_letter(index: int) -> str:
    """A for 0, Z for 25, AA for 26."""
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
