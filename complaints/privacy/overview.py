"""Trust as the receiver sees it."""

from collections import defaultdict
from dataclasses import dataclass

from django.db.models import F, QuerySet

from accounts.models import Licensee
from complaints.models.cases import Complaint, Party
from complaints.models.trust import Trust
from complaints.selectors.trust import Claim, Ruling, rule_on, ruling_of, rulings_among
from core.access import Actor


@dataclass(frozen=True)
class TrustLine:
    licensee: Licensee
    # Both are true where its transmitters earn it trust on some cases only.
    has_some: bool
    lacks_some: bool
    why: str
    said: Trust | None = None


def visible_trusts(actor: Actor) -> QuerySet[Trust]:
    rows = Trust.objects.select_related("licensee", "receiver")
    return rows if actor.is_admin else rows.filter(receiver=actor.licensee_id or 0)


def lines_on(case: Complaint, parties: list[Party]) -> list[TrustLine]:
    """One for each other licensee that has been told of its duty."""
    claims = {
        party: Claim(case.licensee_id, party.licensee_id, party.grounds)
        for party in parties
        if party.disclosed and party.duty and party.licensee_id != case.licensee_id
    }
    rulings = rule_on(claims.values())
    return [_line(party.licensee, [rulings[claim]]) for party, claim in claims.items()]


def lines_of(receiver_id: int) -> list[TrustLine]:
    """Every licensee that the receiver has decided on, or that can see one of its cases."""
    said = {trust.licensee_id: trust for trust in Trust.objects.filter(receiver=receiver_id)}
    rulings = defaultdict(list, {pk: [ruling_of(trust)] for pk, trust in said.items()})
    for claim, ruling in rulings_among(_guests(receiver_id)).items():
        rulings[claim.licensee_id].append(ruling)
    licensees = Licensee.objects.filter(pk__in=rulings, merged_into=None).order_by("name_key")
    lines = [_line(one, rulings[one.pk], said.get(one.pk)) for one in licensees]
    return sorted(lines, key=lambda line: not line.lacks_some)


def lacking_details(receiver_id: int) -> list[Licensee]:
    """Those with a duty in one of the receiver's open cases, and without its details."""
    rulings = rulings_among(_guests(receiver_id, is_open=True))
    ids = {claim.licensee_id for claim, ruling in rulings.items() if not ruling.trusted}
    return list(Licensee.objects.filter(pk__in=ids).order_by("name_key"))


def _guests(receiver_id: int, **only: bool) -> QuerySet[Party]:
    ours = Party.objects.filter(licensee=receiver_id, disclosed=True, **only)
    others = Party.objects.filter(complaint__in=ours.values("complaint"), disclosed=True)
    # Adding 0 keeps the database on the few open cases, and off all that the receiver ever had.
    received = others.alias(by=F("complaint__licensee") + 0).filter(by=receiver_id)
    return received.exclude(licensee=receiver_id)


def _line(licensee: Licensee, rulings: list[Ruling], said: Trust | None = None) -> TrustLine:
    refusals = sorted(ruling.why for ruling in rulings if not ruling.trusted)
    why = refusals[0] if refusals else rulings[0].why
    return TrustLine(licensee, len(refusals) < len(rulings), bool(refusals), why, said)
