"""Who holds each licence, and where to write to them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from core.values import BadValue, parse_frn, parse_zip
from stations.imports.uls.records import Record
from stations.models.areas import CONTACT_FIELDS

# The entity types of a lessee and of a licensee, each with that of its contact.
_ROLES = (("S", "CS"), ("L", "CL"))


@dataclass(frozen=True, slots=True)
class Party:
    name: str
    frn: str = ""
    email: str = ""
    attention: str = ""
    postal_address: str = ""
    phone: str = ""


def party_of(entities: Sequence[Record]) -> Party | None:
    """The holder's own details, with its contact's where it gives none."""
    by_type = {entity.code(6): entity for entity in reversed(entities)}
    for role, contact_role in _ROLES:
        if role not in by_type or not _name(by_type[role]):
            continue
        holder, contact = by_type[role], by_type.get(contact_role, Record([]))
        if _address(holder) or not _address(contact):
            attention, address = holder[21], _address(holder)
        else:
            attention, address = contact[21], f"c/o {_name(contact)}\n{_address(contact)}"
        email = _email(holder) or _email(contact)
        phone = holder[13] or contact[13]
        return Party(
            _name(holder), _frn(holder), email, attention[:200], address[:1000], phone[:40]
        )
    return None


def commonest(parties: Sequence[Party]) -> tuple[str, dict[str, str]]:
    """The name and contact that most of one holder's licences give."""

    def most(texts: Iterable[str]) -> str:
        counts = Counter(filter(None, texts))
        return min(counts, key=lambda text: (-counts[text], text), default="")

    contact = {name: most(getattr(party, name) for party in parties) for name in CONTACT_FIELDS}
    at_address = [party for party in parties if party.postal_address == contact["postal_address"]]
    contact["attention"] = most(party.attention for party in at_address)
    return most(party.name for party in parties), contact


def _name(entity: Record) -> str:
    return (entity[8] or " ".join(filter(None, (entity[n] for n in (9, 10, 11, 12)))))[:200]


def _frn(entity: Record) -> str:
    try:
        return parse_frn(entity[23]) if entity[23].strip("0") else ""
    except BadValue:
        return ""


def _email(entity: Record) -> str:
    try:
        validate_email(entity[15])
    except ValidationError:
        return ""
    return entity[15].lower() if len(entity[15]) <= 254 else ""


def _address(entity: Record) -> str:
    box = f"PO Box {entity[20]}" if entity[20][:1].isdigit() else entity[20]
    if not entity[16] and not box:
        return ""
    try:
        zip_code = parse_zip(entity[19])
    except BadValue:
        zip_code = entity[19]
    town = ", ".join(filter(None, (entity[17], f"{entity[18]} {zip_code}".strip())))
    return "\n".join(filter(None, (entity[16], box, town)))
