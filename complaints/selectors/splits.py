"""How each case's costs should be divided, as things stand."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from operator import itemgetter

from django.db.models import Max

from complaints.models.cases import PAYING, Complaint, Determination, Party
from complaints.models.costs import SharingAgreement
from complaints.selectors.agreements import AgreementHistory
from complaints.selectors.trust import Claim, rule_on
from rulebook import findings, shares
from rulebook.phrases import spell_list, spell_number
from stations.models.sites import Tower
from stations.selectors.handling import deeds_on

_TERMS = {
    shares.Method.PERCENTAGES: "fixed percentages",
    shares.Method.FLUX: "flux at the receiver",
}


@dataclass(frozen=True)
class Split:
    fractions: dict[findings.Party, Fraction]
    # Licensees that must not hear of the case yet.
    undisclosed: frozenset[int] = frozenset()
    # By tower id.
    agreements: tuple[tuple[int, shares.Agreement], ...] = ()


NOBODY_PAYS = Split({})


def determinations_in_force(case_ids: Collection[int]) -> dict[int, Determination]:
    rows = Determination.objects.filter(complaint__in=case_ids)
    latest = rows.values("complaint").annotate(last=Max("id")).values("last")
    return {row.complaint_id: row for row in Determination.objects.filter(pk__in=latest)}


def splits_of(case_ids: Collection[int]) -> dict[int, Split]:
    """By case id. A case that nobody owes or covers is left out."""
    payers: dict[int, list[findings.Party]] = defaultdict(list)
    undisclosed: dict[int, set[int]] = defaultdict(set)
    rows = Party.objects.filter(complaint__in=case_ids, duty__in=PAYING)
    for case_id, licensee_id, name, disclosed in rows.values_list(
        "complaint", "licensee", "licensee__name", "disclosed"
    ):
        payers[case_id].append(findings.Party(licensee_id, name))
        if not disclosed:
            undisclosed[case_id].add(licensee_id)

    shared = determinations_in_force([pk for pk, parties in payers.items() if len(parties) > 1])
    found = {pk: row.found for pk, row in shared.items()}
    history = AgreementHistory(c.tower_id for f in found.values() for c in f.candidates)

    splits = {}
    steerable = _steerable(found) if history.has_flux else set()
    for case_id, parties in payers.items():
        stakes, agreements = [], {}
        if finding := found.get(case_id):
            stakes = _stakes(finding, by_power=case_id in steerable)
            towers = {stake.tower_id for stake in stakes}
            agreements = history.in_force(towers, finding.circumstances.received_on)
        splits[case_id] = Split(
            shares.weights(parties, stakes, agreements),
            frozenset(undisclosed[case_id]),
            tuple(agreements.items()),
        )
    return splits


def _steerable(found: Mapping[int, findings.Finding]) -> set[int]:
    """The cases in which someone without the details could move a transmitter and watch the shares.

    Under a split by flux, three moves would give away the complainant's position.
    """
    columns = ("complaint", "complaint__licensee", "licensee", "grounds")
    rows = Party.objects.filter(complaint__in=list(found), duty__in=PAYING).values_list(*columns)
    claims = [(case_id, Claim(*claim)) for case_id, *claim in rows]
    rulings = rule_on({claim for _, claim in claims})
    deeds = deeds_on({one.station_id for finding in found.values() for one in finding.candidates})
    return {
        case_id
        for case_id, claim in claims
        if not rulings[claim].trusted
        # A licensee with no users may be trusted, while a third party moves its transmitter.
        or any(
            deed.licensee_id not in (claim.receiver_id, claim.licensee_id)
            for one in found[case_id].candidates
            if one.licensee_id == claim.licensee_id
            for deed in deeds.get(one.station_id, ())
        )
    }


def _stakes(finding: findings.Finding, *, by_power: bool) -> list[shares.Stake]:
    """A licensee that a manager added by overruling pays through whatever it has on the air."""
    by_rule = {c.licensee_id for c in finding.candidates if c.station_id in finding.sharing_ids}
    return [
        shares.Stake(c.licensee_id, c.tower_id, _flux(c, by_power))
        for c in finding.candidates
        if c.station_id in finding.sharing_ids or (c.on_air and c.licensee_id not in by_rule)
    ]


def _flux(candidate: findings.Candidate, by_power: bool) -> float | None:
    """On one tower, power is in proportion to flux but for the antennas' places and patterns."""
    flux = candidate.flux_w_m2
    return candidate.full_watts if by_power and flux is not None else flux


def _is_private_to_some(case: Complaint, tower_ids: Collection[int]) -> bool:
    """Whether the case has a reader that is no party to an agreement that governs it."""
    readers = set(case.parties.filter(disclosed=True).values_list("licensee", flat=True))
    begun = SharingAgreement.objects.filter(effective_from__lte=case.received_date)
    in_force = (begun.filter(tower=pk).order_by("effective_from").last() for pk in tower_ids)
    return any(readers - {party.pk for party in one.parties.all()} for one in in_force if one)


def describe_split(case: Complaint) -> str:
    split = splits_of([case.pk]).get(case.pk, NOBODY_PAYS)
    if not split.fractions:
        return "Nobody owes or covers this case, so each cost stays with whoever paid it."
    parties = sorted(split.fractions, key=findings.name_order)
    if len(parties) == 1:
        return f"{parties[0].name} bears the whole cost."
    uneven = [pk for pk, agreement in split.agreements if agreement.method in _TERMS]
    if _is_private_to_some(case, uneven):
        return "Each cost is split under an agreement whose terms only its parties can read."
    terms = [
        f"by the agreement for {Tower.objects.get(pk=tower_id)} ({_TERMS[agreement.method]})"
        for tower_id, agreement in sorted(split.agreements, key=itemgetter(0))
        if agreement.method in _TERMS
    ]
    if not terms:
        return "Each cost is split equally per licensee; odd cents go in name order."
    parts = (f"{p.name} {spell_number(float(split.fractions[p] * 100), 2)}%" for p in parties)
    return f"Each cost is split {spell_list(terms)}: {spell_list(parts)}."
