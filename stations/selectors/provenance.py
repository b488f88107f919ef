"""Who entered the license data, and when. Any manager may edit it, and licensees compete."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Max, Q
from django.utils import timezone
from django.utils.dateformat import format as format_date

from core.chunks import chunks
from core.days import earliest_today
from rulebook.geography.reach import Reach
from rulebook.phrases import spell_list
from stations.models.areas import SHAPE_FIELDS, AreaHolder, Market, ServiceArea
from stations.selectors.areas import active_on
from stations.selectors.edits import Edit, Trail, events_about
from stations.selectors.withdrawals import withdrawals

_HOLDER_FIELDS = {
    "name": "name",
    "email": "e-mail address",
    "postal_address": "postal address",
    "attention": "attention line",
}
# The fields that can make a license's holder a recipient, by what changing them amounts to.
_LICENSE_DEEDS = {
    "moved {} to it from another licensee": ("holder",),
    "changed the area of its {}": SHAPE_FIELDS,
    "changed the service of its {}": ("service",),
    "restored its {}": ("retired",),
    "changed the expiration date of its {}": ("expires",),
}
_CALL_SIGNS_NAMED = 5
_HOLDERS_IN_A_QUERY = 5000


@dataclass(frozen=True, slots=True)
class DataAge:
    count: int  # active licenses
    last_import: datetime | None  # the last file that added or changed one
    last_change: datetime | None  # to a license or its holder, in any way


def entered_by_others(licensee_id: int, holder_ids: Collection[int]) -> dict[int, list[str]]:
    """Sentences on what other licensees entered that still stands. Holders with none are left out.

    What an administrator, the command line or this licensee entered is not remarked on.
    """
    trail = Trail(licensee_id)
    found: dict[int, list[str]] = defaultdict(list)
    for some in chunks(holder_ids, _HOLDERS_IN_A_QUERY):
        for pk, edits in trail.edited_by_rivals(AreaHolder.objects.filter(pk__in=some)).items():
            found[pk] += _about_holder(edits)
        active = ServiceArea.objects.filter(active_on(trail.day(timezone.now())), holder__in=some)
        histories, call_signs = trail.edited_by_rivals(active), defaultdict(list)
        for pk, holder_id, call_sign in active.values_list("pk", "holder", "call_sign"):
            for edit, deed in _about_license(histories.get(pk, ())):
                call_signs[holder_id, edit.day, edit.rival, deed].append(call_sign)
        for (holder_id, day, rival, deed), signs in sorted(call_signs.items()):
            found[holder_id].append(_sentence(rival, deed.format(_licenses(signs)), day))
    return {pk: sentences for pk, sentences in found.items() if sentences}


def addresses_by_others(licensee_id: int, holder_ids: Collection[int]) -> dict[int, dict[str, str]]:
    """For each holder, the other licensee that last set its `email` or its `postal_address`."""
    trail, found = Trail(licensee_id), defaultdict[int, dict[str, str]](dict)
    for some in chunks(holder_ids, _HOLDERS_IN_A_QUERY):
        for pk, edits in trail.edited_by_rivals(AreaHolder.objects.filter(pk__in=some)).items():
            for field in ("email", "postal_address"):
                edit = next((edit for edit in edits if field in edit.after), None)
                if edit and edit.rival and edit.after[field]:
                    found[pk][field] = edit.rival
    return dict(found)


def withdrawn_by_others(licensee_id: int, reaches: Sequence[Reach]) -> list[str]:
    """Sentences on licenses that would get a notice, or a decision, but for another licensee.

    They are BRS and EBS licenses that touch a reach or whose area is unknown, and SDARS ones.
    """
    trail = Trail(licensee_id)
    found = withdrawals(trail, reaches, trail.day(timezone.now()))
    holders = AreaHolder.objects.in_bulk({each.holder_id for each in found})
    grouped = defaultdict(list)
    for each in found:
        named = f"{each.call_sign} ({holders[each.holder_id]})"
        grouped[each.edit.day, each.edit.rival, each.deed].append(named)
    sentences = [
        _sentence(rival, deed.format(_licenses(named)), day)
        for (day, rival, deed), named in sorted(grouped.items())
    ]
    return sentences + (_about_market_table(trail) if reaches else [])


def license_data_age(services: Collection[str], *, on: date | None = None) -> DataAge:
    """For licenses of these services (BRS, EBS, SDARS), counted `on` a day, by default today."""
    licenses = ServiceArea.objects.filter(service__in=services)
    times = events_about(licenses).aggregate(
        imported=Max("at", filter=Q(imported=True)), changed=Max("at")
    )
    holders = AreaHolder.objects.filter(pk__in=licenses.values("holder"))
    changes = times["changed"], events_about(holders).aggregate(changed=Max("at"))["changed"]
    return DataAge(
        licenses.filter(active_on(on or earliest_today())).count(),
        times["imported"],
        max(filter(None, changes), default=None),
    )


def _last_change(edits: Iterable[Edit], fields: Collection[str]) -> Edit | None:
    changes = (edit for edit in edits if not edit.is_entry)
    return next((edit for edit in changes if not edit.after.keys().isdisjoint(fields)), None)


def _about_holder(edits: Sequence[Edit]) -> Iterator[str]:
    if (first := edits[-1]).is_entry and first.rival:
        yield _sentence(first.rival, "entered this licensee", first.day)
    for field, label in _HOLDER_FIELDS.items():
        if (edit := _last_change(edits, [field])) and edit.rival:
            verb = "changed" if edit.after[field] else "removed"
            yield _sentence(edit.rival, f"{verb} its {label}", edit.day)


def _about_license(edits: Sequence[Edit]) -> Iterator[tuple[Edit, str]]:
    if edits and (first := edits[-1]).is_entry and first.rival:
        yield first, "entered its {}"
    for deed, fields in _LICENSE_DEEDS.items():
        # Field by field, since a new radius does not vouch for the center that a rival gave.
        changes = (_last_change(edits, [field]) for field in fields)
        if theirs := [edit for edit in changes if edit and edit.rival]:
            yield max(theirs, key=lambda edit: edit.day), deed


def _about_market_table(trail: Trail) -> list[str]:
    """The first table has no earlier one to compare it with, so its author is named."""
    if not ServiceArea.objects.filter(retired=False).exclude(market="").exists():
        return []
    histories = trail.edited_by_rivals(Market.objects.all()).values()
    entries = {
        (edits[-1].day, edits[-1].rival)
        for edits in histories
        if edits[-1].is_entry and all(edit.rival for edit in edits)
    }
    deed = "entered the county-to-market table, which decides where licenses for a BTA lie,"
    return [_sentence(rival, deed, day) for day, rival in sorted(entries)]


def _licenses(names: Collection[str]) -> str:
    named = sorted(set(names))
    if len(named) > _CALL_SIGNS_NAMED + 1:
        named[_CALL_SIGNS_NAMED:] = [f"{len(named) - _CALL_SIGNS_NAMED:,} more"]
    return f"{'license' if len(named) == 1 else 'licenses'} {spell_list(named)}"


def _sentence(rival: str, deed: str, day: date) -> str:
    return f"{rival} {deed} on {format_date(day, 'F j, Y')}."
