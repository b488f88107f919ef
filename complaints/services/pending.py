"""The one test that all money passes: a loss that a licensee did not cause awaits its acceptance.

The ledger and the payments are written as ever. This only marks which of them are not yet agreed,
so an agreed balance moves against a licensee by its own act, by its acceptance, or not at all.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import chain

from django.db.models import Q

from accounts.models import Licensee
from complaints.models.costs import ZERO, Cost
from complaints.models.pending import Acceptance, PendingChange, PendingPart
from complaints.selectors.causes import Cause, causes_of_cost
from complaints.selectors.pending import is_unaccepted
from core import audit, bulk
from core.access import PRODUCT
from core.models import Event
from core.templatetags.figures import money
from rulebook.phrases import spell_list

# By the id of the cost, or None for a payment.
Amounts = dict[int | None, Decimal]
_MOST_CAUSES = 5


@dataclass(frozen=True)
class Movement:
    """One entry or payment: `loser_id` owes `gainer_id` this much more, or less if negative."""

    loser_id: int
    gainer_id: int
    amount: Decimal
    dated: date
    cost_id: int | None = None


@dataclass(frozen=True)
class Act:
    """All that one action did to one case, or to one payment."""

    movements: Sequence[Movement]
    causes: Sequence[Cause]
    case_id: int | None = None
    payment_id: int | None = None
    # The costs that it voided, each with the day. Nothing stays pending on them as it was.
    voided: Mapping[int, date] = field(default_factory=dict)

    def binds(self, licensee_id: int) -> bool:
        return all(cause.binds(licensee_id) for cause in self.causes)

    @property
    def who(self) -> str:
        return spell_list(list(dict.fromkeys(one.who for one in self.causes))[:_MOST_CAUSES])

    @property
    def why(self) -> str:
        return " ".join(list(dict.fromkeys(one.what for one in self.causes))[:_MOST_CAUSES])


@dataclass
class _Effect:
    """An act's effect between two licensees. A positive amount is a loss for the first."""

    sides: tuple[int, int]
    amounts: Amounts = field(default_factory=lambda: defaultdict(Decimal))
    days: dict[int | None, date] = field(default_factory=dict)

    def add(self, cost_id: int | None, amount: Decimal, day: date) -> None:
        self.amounts[cost_id] += amount
        self.days[cost_id] = max(day, self.days.get(cost_id, day))

    def sign_for(self, loser_id: int) -> int:
        return 1 if loser_id == self.sides[0] else -1


def hold_unagreed(acts: Sequence[Act]) -> None:
    """Call it in the transaction that wrote the entries or payments, with their cases locked."""
    if not (acts := [act for act in acts if act.movements or act.voided]):
        return
    survivors = dict(Licensee.objects.exclude(merged_into=None).values_list("pk", "merged_into"))
    waiting = _waiting(acts)
    raised: list[tuple[PendingChange, list[PendingPart]]] = []
    events: list[Event] = []
    for act in acts:
        changes = waiting[act.case_id, act.payment_id]
        touched = [
            Movement(change.licensee_id, change.other_id, ZERO, day, cost_id)
            for change in changes
            for cost_id, day in act.voided.items()
        ]
        for effect in _effects([*act.movements, *touched], survivors):
            for change in changes:
                if {change.licensee_id, change.other_id} == set(effect.sides):
                    events += _cancel_reversed(change, effect, act)
            raised += _raise_the_rest(effect, act)
    _store(raised)
    audit.record(*events, *(_raised_event(change) for change, _ in raised))


def _waiting(acts: Sequence[Act]) -> dict[tuple[int | None, int | None], list[PendingChange]]:
    """Newest first, since a reversal most likely takes back the last thing done."""
    concerned = Q(complaint__in={act.case_id for act in acts if act.case_id}) | Q(
        payment__in={act.payment_id for act in acts if act.payment_id}
    )
    changes = PendingChange.objects.filter(concerned, state=Acceptance.PENDING).order_by("id")
    waiting: dict[tuple[int | None, int | None], list[PendingChange]] = defaultdict(list)
    for change in changes.select_for_update(no_key=True).prefetch_related("parts"):
        waiting[change.complaint_id, change.payment_id].insert(0, change)
    return waiting


def _effects(movements: Iterable[Movement], survivors: dict[int, int | None]) -> Iterable[_Effect]:
    """A merged licensee and its survivor are one side, so moving a debt between them is no loss."""
    effects: dict[tuple[int, int], _Effect] = {}
    for movement in movements:
        loser, gainer = (survivors.get(pk) or pk for pk in (movement.loser_id, movement.gainer_id))
        if loser != gainer:
            sides = (min(loser, gainer), max(loser, gainer))
            effect = effects.setdefault(sides, _Effect(sides))
            effect.add(movement.cost_id, effect.sign_for(loser) * movement.amount, movement.dated)
    return effects.values()


def _cancel_reversed(change: PendingChange, effect: _Effect, act: Act) -> list[Event]:
    """Take out of `effect` whatever undoes this change, and shrink the change by as much.

    It goes cost by cost, so that nobody can cancel a claim by entering a cost of its own.
    """
    sign, held = effect.sign_for(change.licensee_id), change.held()
    undone: Amounts = defaultdict(Decimal)
    for cost_id, amount in held.items():
        moved = sign * effect.amounts.get(cost_id, ZERO)
        if moved * amount < 0:
            undone[cost_id] = min(abs(moved), abs(amount)).copy_sign(amount)
    reversed_amount = sum(undone.values(), ZERO)
    undone |= {cost_id: held[cost_id] for cost_id in act.voided if held.get(cost_id)}
    if not undone:
        return []
    was, change.amount = change.amount, change.amount - sum(undone.values())
    if change.amount <= 0:
        # What is left of it would be a gain for this licensee, so it is judged afresh.
        undone, change.amount, change.state = held, ZERO, Acceptance.CANCELED
    day = max(*effect.days.values(), *(part.dated for part in change.parts.all()))
    for cost_id, amount in undone.items():
        if amount:
            effect.add(cost_id, sign * amount, effect.days.get(cost_id, day))
            change.parts.create(cost_id=cost_id, amount=-amount, dated=effect.days[cost_id])
    is_news = reversed_amount > 0 and not act.binds(change.other_id)
    if is_news:
        change.removed += min(reversed_amount, was)
        change.removed_by = f"{act.who}: {act.why}"
    change.save()
    event = audit.draft(
        PRODUCT,
        "pending.removed" if is_news else "pending.reversed",
        change,
        f"The pending {money(was)} is now {money(change.amount)}. {act.who}: {act.why}",
        before={"amount": was},
        after={"amount": change.amount},
    )
    return [event]


def _raise_the_rest(effect: _Effect, act: Act) -> list[tuple[PendingChange, list[PendingPart]]]:
    net = sum(effect.amounts.values(), ZERO)
    loser, gainer = effect.sides if net > 0 else effect.sides[::-1]
    if not net:
        return []
    sign = effect.sign_for(loser)
    if act.binds(loser) and not all(cause.knows_the_costs for cause in act.causes):
        # Or a rival could park a large cost on a case, for an honest correction to pick up.
        rises = {pk: sign * amount for pk, amount in effect.amounts.items() if pk}
        unaccepted = [pk for pk, rise in rises.items() if is_unaccepted(pk, loser, rise)]
        costs = Cost.objects.filter(pk__in=unaccepted).order_by("id")
        act = replace(act, causes=[*act.causes, *chain(*map(causes_of_cost, costs))])
    if act.binds(loser):
        return []
    change = PendingChange(
        licensee_id=loser,
        other_id=gainer,
        complaint_id=act.case_id,
        payment_id=act.payment_id,
        amount=abs(net),
        caused_by=act.who,
        why=act.why,
    )
    parts = [
        PendingPart(cost_id=cost_id, amount=sign * amount, dated=effect.days[cost_id])
        for cost_id, amount in effect.amounts.items()
        if amount
    ]
    return [(change, parts)]


def _store(raised: Sequence[tuple[PendingChange, list[PendingPart]]]) -> None:
    bulk.insert([change for change, _ in raised])
    for change, parts in raised:
        for part in parts:
            part.change_id = change.pk
    bulk.insert([part for _, parts in raised for part in parts])


def _raised_event(change: PendingChange) -> Event:
    summary = f"{money(change.amount)} is pending. {change.caused_by}: {change.why}"
    return audit.draft(PRODUCT, "pending.raised", change, summary, after={"amount": change.amount})
