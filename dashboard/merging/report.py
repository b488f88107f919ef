"""What a merge did, in the words that its actor may read. A preview is a merge that is undone."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from django.contrib.humanize.templatetags.humanize import intcomma
from django.db.models import Sum

from accounts.models import Licensee
from complaints.models.cases import Complaint, Duty, Outcome
from complaints.models.costs import LedgerEntry
from complaints.privacy.screens import on_trusted_cases
from complaints.selectors.costs import to_the_cent
from complaints.selectors.splits import determinations_in_force
from core.access import Actor
from core.chunks import chunks
from core.templatetags.figures import money
from rulebook.phrases import spell_list

BATCH_SIZE = 2000


@dataclass(frozen=True)
class CaseState:
    reference: str
    decision: str
    shares: str
    needs_review: bool
    amounts: tuple[tuple[str, Decimal], ...] = ()


@dataclass(frozen=True)
class CaseChange:
    id: int
    before: CaseState
    after: CaseState


@dataclass
class Report:
    moves: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cases: list[CaseChange] = field(default_factory=list)
    # Why the two may not be one. A page has this confirmed by itself.
    doubt: str = ""

    def count(self, number: int, one: str, many: str = "") -> None:
        if number:
            self.moves.append(f"{intcomma(number)} {one if number == 1 else many or one + 's'}")

    def compare(self, actor: Actor, before: dict[int, CaseState]) -> None:
        after = states_of(actor, before)
        self.cases = [CaseChange(pk, before[pk], s) for pk, s in after.items() if s != before[pk]]

    @property
    def changes_balances(self) -> bool:
        """Shares that only move from one case to another do not."""
        net: dict[str, Decimal] = defaultdict(Decimal)
        for change in self.cases:
            for state, sign in ((change.before, -1), (change.after, 1)):
                for name, amount in state.amounts:
                    net[name] += sign * amount
        return any(net.values())

    @property
    def digest(self) -> str:
        """A confirmation covers this very report, so a merge never does more than was shown."""
        return hashlib.sha256(repr(self).encode(errors="replace")).hexdigest()


def states_of(actor: Actor, case_ids: Collection[int]) -> dict[int, CaseState]:
    """Of those whose details the actor has: previews would place any other complainant."""
    batches = chunks(sorted(case_ids), BATCH_SIZE)
    return {pk: state for batch in batches for pk, state in _states(actor, batch)}


def _states(actor: Actor, case_ids: Collection[int]) -> Iterator[tuple[int, CaseState]]:
    cases = on_trusted_cases(actor, Complaint.objects.filter(pk__in=case_ids), "pk").order_by("pk")
    in_force, shares = determinations_in_force(case_ids), _shares(case_ids)
    for pk, reference, review_cause, merged_into in cases.values_list(
        "pk", "reference", "review_cause", "merged_into"
    ):
        duties, amounts = in_force[pk].duties, tuple(sorted(shares[pk]))
        is_covered = any(duty == Duty.COVERING for _, _, duty in duties)
        outcome, _ = Outcome(in_force[pk].outcome).look(is_covered=is_covered)
        decision = f"{outcome}: {spell_list(name for _, name, _ in duties)}" if duties else outcome
        listed = "; ".join(f"{name} {money(amount)}" for name, amount in amounts)
        decision = "Merged" if merged_into else decision
        yield pk, CaseState(reference, decision, listed, bool(review_cause), amounts)


def _shares(case_ids: Collection[int]) -> dict[int, list[tuple[str, Decimal]]]:
    entries = LedgerEntry.objects.filter(complaint__in=case_ids)
    names = dict(
        Licensee.objects.filter(pk__in=entries.values("licensee")).values_list("pk", "name")
    )
    shares = defaultdict(list)
    totals = entries.values_list("complaint", "licensee").annotate(total=Sum("amount")).order_by()
    for case_id, licensee_id, total in totals:
        if amount := to_the_cent(total):
            shares[case_id].append((names[licensee_id], amount))
    return shares
