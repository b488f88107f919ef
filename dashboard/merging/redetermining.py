"""Brings cases into line with a merge of licensees or of towers.

Open cases follow the facts, as ever. A closed or overruled one keeps its decision, which is only
restated with the survivor in the duplicate's place.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from accounts.models import Licensee
from complaints.assessing import Assessor, determination_of, essence, lead_of
from complaints.models.cases import PAYING, Complaint, Determination, Duty
from complaints.selectors.splits import determinations_in_force
from complaints.services import determinations
from complaints.services.decisions import headline_of_duty
from complaints.services.ledger import rebalance
from core import writes
from core.access import Actor
from core.chunks import chunks
from dashboard.merging.report import BATCH_SIZE
from rulebook.findings import Candidate, Finding, Party, name_order
from stations.models.sites import Tower

_GROUPS = ("responsible", "covering", "invitable", "assisting")


@dataclass(frozen=True)
class LicenseeSwap:
    merged: Licensee
    into: Licensee
    # What each owed is settled, so the survivor's policy is not applied to a closed case.
    may_change_duties = False

    def concerns(self, determination: Determination) -> bool:
        found = determination.found
        named = {party.id for group in _GROUPS for party in getattr(found, group)}
        return self.merged.pk in named | determination.decision[1].keys()

    def must_restate(self, determination: Determination) -> bool:
        return True

    def party(self, party: Party) -> Party:
        return Party(self.into.pk, self.into.name) if party.id == self.merged.pk else party

    def candidate(self, one: Candidate) -> Candidate:
        licensee = self.party(one.licensee)
        return one._replace(licensee_id=licensee.id, licensee_name=licensee.name)


@dataclass(frozen=True)
class TowerSwap:
    merged: Tower
    into: Tower
    # Licensees on one tower share its cases, which is the point of merging two.
    may_change_duties = True

    def concerns(self, determination: Determination) -> bool:
        towers = {one.tower_id for one in determination.found.candidates}
        return not towers.isdisjoint((self.merged.pk, self.into.pk))

    def must_restate(self, determination: Determination) -> bool:
        """Only a shared cost depends on the tower, through its agreements."""
        is_shared = sum(duty in PAYING for _, _, duty in determination.duties) > 1
        candidates = determination.found.candidates
        return is_shared and any(one.tower_id == self.merged.pk for one in candidates)

    def party(self, party: Party) -> Party:
        return party

    def candidate(self, one: Candidate) -> Candidate:
        if one.tower_id != self.merged.pk:
            return one
        return one._replace(tower_id=self.into.pk, tower_name=str(self.into))


@dataclass(frozen=True)
class _Settled:
    """How a settled case stood with the rule before the merge."""

    agreed_with_the_rule: bool
    was_kept_by_a_manager: bool


class Redetermination:
    """Make it before the records change, and `finish` it afterwards."""

    def __init__(self, swap: LicenseeSwap | TowerSwap, case_ids: Collection[int]) -> None:
        self._swap, self._case_ids = swap, sorted(case_ids)
        self._cause = f"{swap.merged} was merged into {swap.into}."
        self._settled = {
            case.pk: _Settled(_agrees(case, answer), _was_kept(case, answer))
            for case, answer in self._assessed(self._case_ids)
        }

    def finish(self, actor: Actor) -> None:
        for case, answer in self._assessed(list(self._settled)):
            self._settle(actor, case, answer)
        for batch in chunks(self._case_ids, BATCH_SIZE):
            determinations.reassess_all(Complaint.objects.filter(pk__in=batch), cause=self._cause)
        rebalance(actor, dict.fromkeys(self._case_ids, self._cause))

    def _assessed(self, case_ids: list[int]) -> Iterator[tuple[Complaint, Finding | None]]:
        """The settled cases that it concerns, with the rule's answer today if there is one."""
        assessor = Assessor()
        for batch in chunks(case_ids, BATCH_SIZE):
            in_force, cases = determinations_in_force(batch), []
            for case in Complaint.objects.filter(pk__in=batch, merged_into=None).order_by("id"):
                case.determination = in_force[case.pk]
                is_settled = not case.is_open or case.determination.overruled_by
                if is_settled and self._swap.concerns(case.determination):
                    cases.append(case)
            for case, answer in zip(cases, assessor.findings(cases), strict=True):
                yield case, answer if isinstance(answer, Finding) and not case.erased_at else None

    def _settle(self, actor: Actor, case: Complaint, answer: Finding | None) -> None:
        was, case = self._settled[case.pk], writes.lock(case)
        old, flag = case.determination, case.review_cause
        new = self._restated(old) if self._swap.must_restate(old) else None
        lead = lead_of(old.found)
        if answer and was.agreed_with_the_rule:
            is_disturbed = essence(answer, lead) != essence(old.found, lead)
            if (self._swap.may_change_duties and is_disturbed) or (
                new and new.found.decision == answer.decision
            ):
                new = determination_of(answer, self._cause)
        if new:
            determinations.adopt(actor, case, new, disclose=False, reason=self._cause)
        # Adopting clears both, but neither a flag nor a manager's answer to one is ours to undo.
        kept = essence(answer, lead) if answer and was.was_kept_by_a_manager else ""
        Complaint.objects.filter(pk=case.pk).update(review_cause=flag, kept_against=kept)

    def _restated(self, old: Determination) -> Determination:
        swap, found = self._swap, old.found
        groups = {
            name: tuple(sorted(set(map(swap.party, getattr(found, name))), key=name_order))
            for name in _GROUPS
        }
        candidates = tuple(map(swap.candidate, found.candidates))
        finding = replace(found, candidates=candidates, **groups)  # type: ignore[arg-type]
        duties: dict[Party, str] = {}
        for licensee_id, name, duty in old.duties:
            party = swap.party(Party(licensee_id, name))
            if all(seated.id != party.id for seated in duties):
                duties[party] = duty
        parties, headline = sorted(duties, key=name_order), old.headline
        if {party.id for party in parties} != old.decision[1].keys():
            first = Duty(old.duties[0][2])
            headline = headline_of_duty(first, [one for one in parties if duties[one] == first])
        if not old.overruled_by:
            finding = replace(finding, headline=headline)
        return Determination(
            cause=old.cause if old.overruled_by else self._cause,
            finding=finding.as_dict(),
            outcome=old.outcome,
            headline=headline,
            duties=[[*party, duties[party]] for party in parties],
            overruled_by=old.overruled_by,
            is_restated=True,
        )


def _agrees(case: Complaint, answer: Finding | None) -> bool:
    settled = case.determination
    if answer is None or settled.overruled_by:
        return False
    lead = lead_of(settled.found)
    is_same = essence(answer, lead) == essence(settled.found, lead)
    return is_same and answer.decision == settled.found.decision


def _was_kept(case: Complaint, answer: Finding | None) -> bool:
    lead = lead_of(case.determination.found)
    return answer is not None and case.kept_against == essence(answer, lead)
