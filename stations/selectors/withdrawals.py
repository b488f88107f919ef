"""Undoes other licensees' edits on paper, to see which licenses they kept from being notified."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django.db.models import Q

from core.chunks import chunks
from rulebook.geography.reach import Reach, touches
from stations.models.areas import (
    SHAPE_FIELDS,
    AreaService,
    Market,
    Markets,
    ServiceArea,
    shape_of,
)
from stations.selectors.areas import active_on, markets
from stations.selectors.edits import Edit, Trail

_DECIDING_FIELDS = ("holder", "service", "retired", "expires", "uls_id", "doubt", *SHAPE_FIELDS)
_COLUMNS = ("id", "call_sign", *_DECIDING_FIELDS)

Values = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Withdrawal:
    edit: Edit
    deed: str  # with {} for the licenses
    call_sign: str
    holder_id: int


@dataclass(frozen=True, slots=True)
class _Version:
    """A license as it is, or as it would be but for `undone` and the rivals' edits after it."""

    values: Values
    markets: Markets
    undone: Edit | None = None


@dataclass(frozen=True, slots=True)
class _Claim:
    """Why a version of a license would get a notice, or a person's decision."""

    reaches: frozenset[int] = frozenset()
    is_national: bool = False
    is_unknown: bool = False


def withdrawals(trail: Trail, reaches: Sequence[Reach], today: date) -> list[Withdrawal]:
    known = markets()
    histories = [*_of_licenses(trail, known), *_of_markets(trail, known, today)]
    versions = [version for history in histories for version in history]
    claims = iter(_claims(versions, reaches, today))
    found = []
    for history in histories:
        now, *earlier = judged = [(version, next(claims)) for version in history]
        for (then, had), following in zip(earlier, judged, strict=False):
            if then.undone and (lasting := _deed(then, had, *now, len(reaches), today)):
                # Told by what this edit did, since the later ones may be another rival's.
                deed = _deed(then, had, *following, len(reaches), today) or lasting
                call_sign, holder_id = then.values["call_sign"], then.values["holder"]
                found.append(Withdrawal(then.undone, deed, call_sign, holder_id))
                break
    return found


def _of_licenses(trail: Trail, known: Markets) -> Iterator[list[_Version]]:
    histories = trail.edited_by_rivals(ServiceArea.objects.all(), entries=False)
    for some in chunks(histories, 5000):
        for now in ServiceArea.objects.filter(pk__in=some).values(*_COLUMNS):
            undone = _undoing(now, histories[now["id"]])
            if earlier := [_Version(values, known, edit) for values, edit in undone]:
                yield [_Version(now, known), *earlier]


def _undoing(values: Values, edits: Sequence[Edit]) -> Iterator[tuple[Values, Edit]]:
    """A field that a trusted user has set since stays as they set it."""
    settled: set[str] = set()
    for edit in edits:
        if not edit.rival:
            settled.update(edit.after)
        elif fields := (edit.before.keys() & values.keys()) - settled:
            values = {**values, **{name: _stored(name, edit.before[name]) for name in fields}}
            yield values, edit


def _stored(field: str, audited: Any) -> Any:
    if field == "holder" and isinstance(audited, dict):
        return audited["id"]
    return date.fromisoformat(audited) if field == "expires" and audited else audited


def _of_markets(trail: Trail, known: Markets, today: date) -> Iterator[list[_Version]]:
    """A county taken from a market is taken from every license for that market."""
    histories = trail.edited_by_rivals(Market.objects.all(), entries=False)
    if not histories:
        return
    tables: dict[str, list[tuple[Markets, Edit]]] = defaultdict(list)
    for pk, code, counties in Market.objects.values_list("pk", "code", "counties"):
        for values, edit in _undoing({"counties": counties}, histories.get(pk, ())):
            tables[code].append(({**known, code: values["counties"].split()}, edit))
    if not tables:
        return
    by_market = ServiceArea.objects.filter(active_on(today), ~Q(market="", excluded_market=""))
    for now in by_market.values(*_COLUMNS):
        codes = f"{now['market']} {now['excluded_market']}".split()
        if earlier := [_Version(now, *table) for code in codes for table in tables.get(code, ())]:
            yield [_Version(now, known), *earlier]


def _is_active(values: Values, today: date) -> bool:
    """In step with `active_on`."""
    lapsed = values["uls_id"] is None and values["expires"] and values["expires"] < today
    return not values["retired"] and not lapsed


def _claims(versions: Sequence[_Version], reaches: Sequence[Reach], today: date) -> list[_Claim]:
    claims, shapes = [_Claim()] * len(versions), {}
    for index, version in enumerate(versions):
        values = version.values
        if not _is_active(values, today):
            continue
        if values["service"] == AreaService.SDARS:
            claims[index] = _Claim(is_national=True)
        elif reaches:
            shapes[index] = shape_of(values, version.markets)
            lacks_market = any(code not in version.markets for code in values["market"].split())
            is_unknown = values["doubt"] or lacks_market or not shapes[index].pieces()
            claims[index] = _Claim(is_unknown=bool(is_unknown))
    indexes, touched = list(shapes), defaultdict(set)
    for reach, found in enumerate(touches(list(shapes.values()), reaches)):
        for place in found:
            touched[indexes[place]].add(reach)
    for index, theirs in touched.items():
        claims[index] = replace(claims[index], reaches=frozenset(theirs))
    return claims


def _deed(
    then: _Version, had: _Claim, now: _Version, left: _Claim, reach_count: int, today: date
) -> str:
    """What was done to the license, if that cost its holder a notice."""
    if had == _Claim():
        return ""
    if now.values["retired"]:
        return "retired {}"
    if not _is_active(now.values, today):
        return "entered an expiration date, now past, for {}"
    if had.is_national != left.is_national:
        return "changed the service of {}"
    if had.reaches - left.reaches:
        what = "area" if then.markets is now.markets else "market's counties"
        return f"took {{}} out of reach by changing the {what}"
    if had.is_unknown and not left.is_unknown and len(left.reaches) < reach_count:
        return "settled the unknown area of {} as out of reach"
    if then.values["holder"] != now.values["holder"]:
        return "moved {} to another licensee"
    return ""
