"""Earlier cases that a new complaint may repeat. Every look-up reads an index."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import QuerySet

from complaints.models.cases import Complaint
from complaints.privacy.screens import on_trusted_cases
from core import search
from core.access import Actor
from rulebook.geodesy import distance_m
from stations import boxes

SAME_PLACE_M = 30
MOST_SUGGESTED = 5
# Bounds the rows read when a clue is a common one.
_MOST_READ = 200
_LEAST_PHONE_DIGITS = 7


@dataclass(frozen=True)
class Duplicate:
    case: Complaint
    reasons: tuple[str, ...]


@dataclass(frozen=True)
class _Clues:
    name: frozenset[str]
    email: str
    phone: str
    street: tuple[str, ...]
    latitude: float | None
    longitude: float | None


def likely_duplicates(
    actor: Actor,
    *,
    complainant: str = "",
    email: str = "",
    phone: str = "",
    address: str = "",
    latitude: float | None = None,
    longitude: float | None = None,
    other_than: Complaint | None = None,
) -> list[Duplicate]:
    """The best few, of cases whose details the actor has. Half-typed details match nothing."""
    clues = _clues(complainant, email, phone, address, latitude, longitude)
    cases = Complaint.objects.exclude(pk=other_than.pk) if other_than else Complaint.objects.all()
    known = on_trusted_cases(actor, cases, "pk").order_by()
    look_ups = (rows.values_list("pk", flat=True) for rows in _look_ups(known, clues))
    ids = {pk for rows in look_ups for pk in rows[:_MOST_READ]}
    unmerged = Complaint.objects.filter(pk__in=ids, merged_into=None)
    found = [
        Duplicate(case, reasons)
        for case in unmerged.defer("search_text", "description")
        if (reasons := tuple(_shared(clues, _clues_of(case))))
    ]
    found.sort(key=lambda d: (len(d.reasons), d.case.is_open, d.case.pk), reverse=True)
    return found[:MOST_SUGGESTED]


def others_like(actor: Actor, case: Complaint) -> list[Duplicate]:
    names = ("complainant", "email", "phone", "address", "latitude", "longitude")
    return likely_duplicates(actor, **{n: getattr(case, n) for n in names}, other_than=case)


def in_common(one: Complaint, other: Complaint) -> list[str]:
    """Why the two may be one complainant's. Empty for strangers."""
    return list(_shared(_clues_of(one), _clues_of(other)))


def metres_apart(one: Complaint | _Clues, other: Complaint | _Clues) -> float | None:
    if one.latitude is None or one.longitude is None:
        return None
    if other.latitude is None or other.longitude is None:
        return None
    return float(distance_m(one.latitude, one.longitude, other.latitude, other.longitude))


def _clues(
    name: str, email: str, phone: str, address: str, latitude: float | None, longitude: float | None
) -> _Clues:
    """A lone name or a street with no number would match strangers, so neither counts."""
    names = frozenset(word for word in search.words(name) if len(word) > 1)
    digits = "".join(filter(str.isdecimal, phone))[-10:]
    street = tuple(search.words(address.partition(",")[0]))
    numbered = len(street) > 1 and street[0][0].isdecimal()
    return _Clues(
        names if len(names) > 1 else frozenset(),
        email.strip().casefold() if "." in email.partition("@")[2] else "",
        digits if len(digits) >= _LEAST_PHONE_DIGITS else "",
        _without_suffix(street) if numbered else (),
        latitude,
        longitude,
    )


def _without_suffix(street: tuple[str, ...]) -> tuple[str, ...]:
    """The number and the name, since "Road" is as often "Rd"."""
    first_name = next((at for at, word in enumerate(street) if at and len(word) > 2), len(street))
    return street[: first_name + 1]


def _clues_of(case: Complaint) -> _Clues:
    return _clues(
        case.complainant, case.email, case.phone, case.address, case.latitude, case.longitude
    )


def _look_ups(cases: QuerySet[Complaint], clues: _Clues) -> Iterator[QuerySet[Complaint]]:
    mailbox = clues.email.partition("@")[0]
    for words in (" ".join(clues.name), clues.phone, " ".join(clues.street)):
        if words:
            yield search.matching(cases, words, whole_words=True)
    if mailbox:
        # The domain's words are in half of all cases, so the index is spared them.
        yield search.matching(cases, mailbox, whole_words=True).filter(email__iexact=clues.email)
    if clues.latitude is not None and clues.longitude is not None:
        yield cases.filter(boxes.around(clues.latitude, clues.longitude, SAME_PLACE_M))


def _shared(new: _Clues, old: _Clues) -> Iterator[str]:
    for label, ours, theirs in (
        ("same name", new.name, old.name),
        ("same e-mail", new.email, old.email),
        ("same phone", new.phone, old.phone),
        ("same street address", new.street, old.street),
    ):
        if ours and ours == theirs:
            yield label
    apart = metres_apart(new, old)
    if apart is not None and apart <= SAME_PLACE_M:
        yield f"{apart:.0f} m away"
