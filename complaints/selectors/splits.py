"""How each case's costs should be divided, as things stand."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from operator import itemgetter

from django.db.models import Max

from complaints.models.cases import PAYING, Complaint, Determination, Party
from complaints.selectors.agreements import AgreementHistory
from rulebook import findings, shares
from rulebook.phrases import spell_list, spell_number
from stations.models.sites import Tower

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
    for case_id, parties in payers.items():
        stakes, agreements = [], {}
        if finding := found.get(case_id):
            stakes = _stakes(finding)
            towers = {stake.tower_id for stake in stakes}
            agreements = history.in_force(towers, finding.circumstances.received_on)
        splits[case_id] = Split(
            shares.weights(parties, stakes, agreements),
            frozenset(undisclosed[case_id]),
            tuple(agreements.items()),
        )
    return splits


def _stakes(finding: findings.Finding) -> list[shares.Stake]:
    """A licensee that a manager added by overruling pays through whatever it has on the air."""
    by_rule = {c.licensee_id for c in finding.candidates if c.station_id in finding.sharing_ids}
    return [
        shares.Stake(c.licensee_id, c.tower_id, c.flux_w_m2)
        for c in finding.candidates
        if c.station_id in finding.sharing_ids or (c.on_air and c.licensee_id not in by_rule)
    ]


def describe_split(case: Complaint) -> str:
    split = splits_of([case.pk]).get(case.pk, NOBODY_PAYS)
    if not split.fractions:
        return "Nobody owes or covers this case, so each cost stays with whoever paid it."
    parties = sorted(split.fractions, key=findings.name_order)
    if len(parties) == 1:
        return f"{parties[0].name} bears the whole cost."
    terms = [
        f"by the agreement for {Tower.objects.get(pk=tower_id)} ({_TERMS[agreement.method]})"
        for tower_id, agreement in sorted(split.agreements, key=itemgetter(0))
        if agreement.method in _TERMS
    ]
    if not terms:
        return "Each cost is split equally per licensee; odd cents go in name order."
    parts = (f"{p.name} {spell_number(float(split.fractions[p] * 100), 2)}%" for p in parties)
    return f"Each cost is split {spell_list(terms)}: {spell_list(parts)}."
