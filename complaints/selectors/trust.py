"""Whether a licensee gets the personal details of a case that another received.

The receiver's word decides. Failing that, a licensee is trusted if no third party has had a hand
in the transmitter that gives it its duty. This is worked out on each read, so it is never stale.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import QuerySet

from complaints.models.cases import Complaint, Party
from complaints.models.trust import Trust
from complaints.privacy.grounds import Ground, read_grounds
from core.chunks import chunks
from stations.selectors.handling import Deed, deeds_on

_IN_A_QUERY = 10_000
_ANYONE = -1
_CLAIM = ("complaint__licensee", "licensee", "grounds")


class Claim(NamedTuple):
    """All that trust depends on. Thousands of cases come down to a few of these."""

    receiver_id: int
    licensee_id: int
    grounds: str


@dataclass(frozen=True, slots=True)
class Ruling:
    trusted: bool
    why: str  # for the receiver to read


def sees_details(licensee_id: int | None, case: Complaint) -> bool:
    return licensee_id == case.licensee_id or not hidden_among(licensee_id, [case.pk])


def hidden_among(licensee_id: int | None, case_ids: Iterable[int]) -> set[int]:
    """The cases whose details the licensee may not have, with those that it has no part in."""
    hidden = set(case_ids)
    claims: dict[int, Claim] = {}
    for some in chunks(hidden, _IN_A_QUERY):
        seats = Party.objects.filter(complaint__in=some, licensee=licensee_id, disclosed=True)
        claims |= {pk: Claim(*claim) for pk, *claim in seats.values_list("complaint", *_CLAIM)}
    rulings = rule_on(set(claims.values()))
    return hidden - {pk for pk, claim in claims.items() if rulings[claim].trusted}


def rulings_among(parties: QuerySet[Party]) -> dict[Claim, Ruling]:
    return rule_on([Claim(*row) for row in parties.order_by().values_list(*_CLAIM).distinct()])


def rule_on(claims: Collection[Claim]) -> dict[Claim, Ruling]:
    own = Ruling(True, "It received the case.")
    rulings = {claim: own for claim in claims if claim.receiver_id == claim.licensee_id}
    if not (others := [claim for claim in claims if claim not in rulings]):
        return rulings
    trusts = Trust.objects.filter(
        receiver__in={claim.receiver_id for claim in others},
        licensee__in={claim.licensee_id for claim in others},
    )
    said = {(trust.receiver_id, trust.licensee_id): trust for trust in trusts}
    implied = {claim: read_grounds(claim.grounds) for claim in others if claim[:2] not in said}
    deeds = deeds_on({pk for grounds in implied.values() for ground in grounds for pk in ground})
    for claim in others:
        trust = said.get(claim[:2])
        rulings[claim] = ruling_of(trust) if trust else _implied(claim, implied[claim], deeds)
    return rulings


def receivers_that_trust(licensee_id: int, stored: Collection[str]) -> dict[str, set[int] | None]:
    """For each of its grounds, the receivers whose trust they imply. None stands for all."""
    read = {text: read_grounds(text) for text in stored}
    deeds = deeds_on({pk for grounds in read.values() for ground in grounds for pk in ground})
    found: dict[str, set[int] | None] = {}
    for text, grounds in read.items():
        hands = {deed.licensee_id for own, _ in grounds for deed in deeds.get(own, ())}
        trusting = {
            pk
            for pk in (_ANYONE, *hands)
            if _implied(Claim(pk, licensee_id, text), grounds, deeds).trusted
        }
        found[text] = None if _ANYONE in trusting else trusting
    return found


def ruling_of(trust: Trust) -> Ruling:
    verb = "given" if trust.granted else "ended"
    return Ruling(trust.granted, f"Trust was {verb} by {trust.decided_by}.")


def _implied(claim: Claim, grounds: list[Ground], deeds: dict[int, list[Deed]]) -> Ruling:
    doubts = [_doubt(claim, ground, deeds) for ground in grounds]
    if "" in doubts:
        why = "Its transmitter was entered by the receiver, an administrator or the command line."
        return Ruling(True, why)
    return Ruling(False, doubts[0] if doubts else "No transmitter on file gives it its duty.")


def _doubt(claim: Claim, ground: Ground, deeds: dict[int, list[Deed]]) -> str:
    if not deeds.keys() >= set(ground):
        return "A transmitter that gave it its duty is no longer on file."
    doubtful = [deed for deed in deeds[ground.own] if deed.licensee_id != claim.receiver_id]
    # Tower mates share a duty, so it could bring itself in by a transmitter in another's name.
    doubtful += [deed for deed in deeds[ground.cause] if deed.licensee_id == claim.licensee_id]
    return f"{doubtful[0].words}." if doubtful else ""
