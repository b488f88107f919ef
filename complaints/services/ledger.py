"""Keeps the ledger equal to what each licensee should bear, by adding entries and never editing."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Max

from accounts.models import Licensee
from complaints.models.cases import Complaint, Determination
from complaints.models.costs import ZERO, Cost, LedgerEntry
from complaints.selectors.causes import Cause, cause_of_act, causes_of_redetermination
from complaints.selectors.splits import NOBODY_PAYS, Split, splits_of
from complaints.services.pending import Act, Movement, hold_unagreed
from core import audit
from core.access import PRODUCT, Actor
from core.models import Event
from core.templatetags.figures import money
from rulebook import shares
from rulebook.findings import name_order

_BATCH_SIZE = 2000
# (the licensee that bears it, the licensee that it is owed to) -> amount
Balances = dict[tuple[int, int | None], Decimal]


@transaction.atomic
def rebalance(
    actor: Actor,
    reasons: Mapping[int, str],
    *,
    new_cost_ids: Collection[int] = (),
    voided_cost_ids: Collection[int] = (),
    imported: bool = False,
    causes: Mapping[int, Sequence[Cause]] | None = None,
) -> None:
    """Post whatever entries these cases lack. `reasons` says, by case id, why any would adjust.

    A licensee that loses by them must accept, unless it alone is among a case's `causes`. By
    default the cause is the actor, for that reason, which must then hold no personal details.
    Running it again posts nothing. The caller has checked the permission.
    """
    case_ids = sorted(reasons)
    for start in range(0, len(case_ids), _BATCH_SIZE):
        cases = Complaint.objects.filter(pk__in=case_ids[start : start + _BATCH_SIZE])
        locked = cases.order_by("pk").select_for_update(no_key=True).values_list("pk", flat=True)
        costs = Cost.objects.filter(complaint__in=list(locked), paid_by__isnull=False)
        by_case = defaultdict(list)
        for cost in costs.order_by("id"):
            by_case[cost.complaint_id].append(cost)
        if not by_case:
            continue
        added = _post(actor, by_case, reasons, set(new_cost_ids), imported)
        if concerned := {*new_cost_ids, *voided_cost_ids}:
            added = _hold_strays(added, concerned)
        voided = [cost for each in by_case.values() for cost in each if cost.pk in voided_cost_ids]
        voided_on = _adjustment_days(voided, set())
        acts = [
            Act(
                _movements(added.get(pk, ())),
                (causes or {}).get(pk) or _own_causes(actor, each, new_cost_ids, reasons[pk]),
                case_id=pk,
                voided={cost.pk: voided_on[cost.pk] for cost in each if cost.pk in voided_on},
            )
            for pk, each in by_case.items()
        ]
        hold_unagreed(acts)


def follow_determination(
    actor: Actor, case: Complaint, old: Determination, *, imported: bool
) -> None:
    """In the transaction that replaced `old`, so that no later act is blamed for the change."""
    if case.costs.exists():
        rebalance(
            PRODUCT,
            {case.pk: f"Determined again: {case.determination.headline}"},
            imported=imported,
            causes={case.pk: causes_of_redetermination(actor, case, old)},
        )


def _hold_strays(
    added: Mapping[int, list[LedgerEntry]], cost_ids: Collection[int]
) -> dict[int, list[LedgerEntry]]:
    """Returns the entries of these costs. Whoever recorded or voided them caused no others."""
    causes = [cause_of_act(PRODUCT, "The shares were brought up to date.")]
    hold_unagreed(
        [
            Act(_movements(e for e in entries if e.cost_id not in cost_ids), causes, case_id=pk)
            for pk, entries in added.items()
        ]
    )
    return {pk: [e for e in entries if e.cost_id in cost_ids] for pk, entries in added.items()}


def _movements(added: Iterable[LedgerEntry]) -> list[Movement]:
    return [
        Movement(entry.licensee_id, entry.owed_to_id, entry.amount, entry.dated, entry.cost_id)
        for entry in added
        if entry.owed_to_id
    ]


def _own_causes(
    actor: Actor, costs: Sequence[Cost], new_cost_ids: Collection[int], reason: str
) -> list[Cause]:
    whats = [
        f"A cost of {money(cost.amount)} was {'imported' if cost.imported else 'recorded'}."
        for cost in costs
        if cost.pk in new_cost_ids
    ]
    known = [replace(cause_of_act(actor, what), knows_the_costs=True) for what in whats]
    return known or [cause_of_act(actor, reason)]


def _post(
    actor: Actor,
    costs: Mapping[int, list[Cost]],
    reasons: Mapping[int, str],
    new_cost_ids: set[int],
    imported: bool,
) -> dict[int, list[LedgerEntry]]:
    """Returns the new entries, by case id."""
    splits, posted = splits_of(list(costs)), _posted(list(costs))
    adjusted_on = _adjustment_days([cost for each in costs.values() for cost in each], new_cost_ids)
    entries: list[LedgerEntry] = []
    events: list[Event] = []
    by_case = {}
    for case_id, case_costs in costs.items():
        split, first = splits.get(case_id, NOBODY_PAYS), len(entries)
        totals: dict[int, Decimal] = defaultdict(Decimal)
        for cost in case_costs:
            due, is_new = _due(cost, split), cost.pk in new_cost_ids
            paid_on = cost.refunded_on or cost.spent_on
            for (licensee_id, _), amount in due.items():
                totals[licensee_id] += amount
            entries += (
                LedgerEntry(
                    cost_id=cost.pk,
                    complaint_id=case_id,
                    licensee_id=licensee_id,
                    owed_to_id=owed_to_id,
                    amount=amount,
                    dated=paid_on if is_new else max(adjusted_on[cost.pk], paid_on),
                    adjusts="" if is_new else reasons[case_id],
                )
                for licensee_id, owed_to_id, amount in _differences(posted[cost.pk], due)
            )
        if added := entries[first:]:
            by_case[case_id] = added
        # An import's own event already tells of its first split.
        if added and (not imported or any(entry.adjusts for entry in added)):
            events.append(_event(actor, case_id, split, totals, added, imported))
    LedgerEntry.objects.bulk_create(entries, batch_size=500)
    audit.record(*events)
    return by_case


def _adjustment_days(costs: Sequence[Cost], new_cost_ids: set[int]) -> dict[int, date]:
    """Today for each cost's payer, but never before an entry that the adjustment may reverse."""
    old = [cost for cost in costs if cost.pk not in new_cost_ids]
    if not old:
        return {}
    payers = Licensee.objects.filter(pk__in={cost.paid_by_id for cost in old})
    today = {payer.pk: payer.today for payer in payers}
    entries = LedgerEntry.objects.filter(complaint__in={cost.complaint_id for cost in old})
    latest = dict(entries.values_list("cost").annotate(Max("dated")).order_by())
    return {
        cost.pk: max(today[cost.paid_by_id or 0], latest.get(cost.pk, date.min)) for cost in old
    }


def _posted(case_ids: list[int]) -> dict[int, Balances]:
    posted: dict[int, Balances] = defaultdict(lambda: defaultdict(Decimal))
    rows = LedgerEntry.objects.filter(complaint__in=case_ids).order_by("id")
    for cost_id, licensee_id, owed_to_id, amount in rows.values_list(
        "cost", "licensee", "owed_to", "amount"
    ):
        posted[cost_id][licensee_id, owed_to_id] += amount
    return posted


def _due(cost: Cost, split: Split) -> Balances:
    if cost.voided:
        return {}
    unbilled = {cost.paid_by_id, *split.undisclosed}
    return {
        (party.id, None if party.id in unbilled else cost.paid_by_id): amount
        for party, amount in shares.split(cost.amount, split.fractions).items()
    }


def _differences(posted: Balances, due: Balances) -> Iterator[tuple[int, int | None, Decimal]]:
    for key in {**posted, **due}:
        if amount := due.get(key, ZERO) - posted.get(key, ZERO):
            yield *key, amount


def _event(
    actor: Actor,
    case_id: int,
    split: Split,
    totals: Mapping[int, Decimal],
    added: list[LedgerEntry],
    imported: bool,
) -> Event:
    listed = ", ".join(
        f"{party.name} {money(totals.get(party.id, ZERO))}"
        for party in sorted(split.fractions, key=name_order)
    )
    billed = [entry for entry in added if entry.owed_to_id]
    sides = {pk for entry in billed for pk in (entry.licensee_id, entry.owed_to_id)}
    to_tell = sorted(pk for pk in sides if pk and pk != actor.licensee_id)
    return audit.draft(
        actor,
        "shares.changed",
        Complaint(pk=case_id),
        f"Shares are now {listed}." if listed else "Each cost now stays with whoever paid it.",
        after={"to_tell": [{"licensee": pk, "share": totals.get(pk, ZERO)} for pk in to_tell]},
        reason=next((entry.adjusts for entry in added if entry.adjusts), ""),
        imported=imported,
    )
