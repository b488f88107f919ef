"""Makes the stored recipients of some plans agree with the licence records."""

import json
from collections.abc import Iterator, Mapping, Sequence

from core import audit
from core.access import PRODUCT
from plans.models.notices import ON_THE_LIST, Obligation, Recipient
from plans.models.plans import Plan
from plans.selectors.audience import Found, RecipientKey, audience_of
from plans.services.batches import IDS_IN_A_QUERY, grouped, insert_rows
from plans.services.dropouts import mark_dropouts

# For each plan, the names of some holders.
Holders = dict[Plan, list[str]]
KEY_FIELDS = ("plan_id", "citation", "holder_id")
FOUND_FIELDS = ("reason", "call_signs", "area_ids", "margin_only")
_LIST_FIELDS = ("added_by", "dropped_on", "dropped_reason", "removed_reason")


def find_recipients(plans: Sequence[Plan], due: Sequence[Obligation]) -> Holders:
    """Returns those that each plan gained. Staff's own additions and removals stand."""
    found: dict[RecipientKey, Found] = {}
    for day, theirs in grouped(due, lambda each: each.plan.started_on or each.plan.today).items():
        found |= audience_of(theirs, day)
    approved = {(each.plan_id, each.citation) for each in due if each.plan.approved_at}
    columns = ("pk", *_LIST_FIELDS, *KEY_FIELDS, *FOUND_FIELDS)
    stored = Recipient.objects.filter(plan__in=plans).values_list(*columns)
    changed, gone, dropouts = {}, [], []
    for pk, added_by, dropped_on, was_dropped, is_removed, *values in stored:
        match = found.pop((values[0], values[1], values[2]), None)
        if added_by:
            continue
        if match is not None:
            if was_dropped or values[3:] != [getattr(match, name) for name in FOUND_FIELDS]:
                changed[pk] = match
        elif (values[0], values[1]) not in approved:
            if not (dropped_on and is_removed):  # a release stays on the certificate
                gone.append(pk)
        elif not dropped_on and not is_removed:
            dropouts.append(pk)
    _note(plans, "No longer recipients", list(_drop(gone)))
    _note(plans, "Dropped out, and awaiting release", mark_dropouts(plans, dropouts))
    insert_rows(Recipient, (*KEY_FIELDS, *FOUND_FIELDS), _rows(found))
    gained = [(plan_id, match.name) for (plan_id, _, _), match in found.items()]
    return _note(plans, "Recipients found", gained + _describe_again(changed))


def _rows(found: Mapping[RecipientKey, Found]) -> Iterator[Sequence[object]]:
    for key, match in found.items():
        lists = json.dumps(match.call_signs), json.dumps(match.area_ids)
        yield *key, match.reason, *lists, match.margin_only


def _describe_again(changed: Mapping[int, Found]) -> list[tuple[int, str]]:
    """Returns those put back: a removal cannot speak for a licence that came after it."""
    restored = []
    recipients = list(Recipient.objects.in_bulk(changed).values())
    for each in recipients:
        match = changed[each.pk]
        if each.dropped_reason or (
            each.is_removed and set(match.call_signs) - set(each.call_signs)
        ):
            for name, value in ON_THE_LIST.items():
                setattr(each, name, value)
            restored.append((each.plan_id, match.name))
        for name in FOUND_FIELDS:
            setattr(each, name, getattr(match, name))
    Recipient.objects.bulk_update(recipients, [*FOUND_FIELDS, *ON_THE_LIST], 200)
    return restored


def _drop(ids: Sequence[int]) -> Iterator[tuple[int, str]]:
    """Their notices stay on record, and count again if they come back."""
    for start in range(0, len(ids), IDS_IN_A_QUERY):
        rows = Recipient.objects.filter(pk__in=ids[start : start + IDS_IN_A_QUERY])
        yield from rows.values_list("plan_id", "holder__name")
        rows.delete()


def _note(plans: Sequence[Plan], what: str, holders: Sequence[tuple[int, str]]) -> Holders:
    by_plan = grouped(holders, lambda pair: pair[0])
    names = {p: sorted({name for _, name in by_plan[p.pk]}) for p in plans if p.pk in by_plan}
    audit.record(
        *(
            audit.draft(PRODUCT, "plan.recipients_changed", plan, f"{what}: {'; '.join(theirs)}.")
            for plan, theirs in names.items()
        )
    )
    return names
