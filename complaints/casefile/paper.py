"""What the documents share."""

from datetime import date, datetime

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.text import slugify

from accounts.models import Licensee
from core.pdf import Document
from rulebook.phrases import spell_date


def on_letterhead(title: str, licensee: Licensee, *, landscape: bool = False) -> Document:
    document = Document(title, author=licensee.name, landscape=landscape)
    frn = f"FRN {licensee.frn}" if licensee.frn else ""
    document.letterhead(licensee.name, [licensee.postal_address, licensee.phone, frn])
    return document


def day(value: date | None) -> str:
    return spell_date(value) if value else ""


def moment(value: datetime | None) -> str:
    return date_format(timezone.localtime(value), "DATETIME_FORMAT") if value else ""


def lines(*parts: str) -> str:
    return "\n".join(filter(None, parts))


def file_name(*parts: object) -> str:
    return slugify(" ".join(map(str, parts)).replace("/", " "))[:100]
