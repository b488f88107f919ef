"""Puts cases to the rulebook, and turns its findings into determinations. Nothing here writes."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from django.core.exceptions import ValidationError

from accounts.models import Licensee
from complaints.models.cases import Complaint, Determination, Duty
from complaints.selectors.costs import joined_licensees
from core.selectors import rule_end_dates, site_settings
from rulebook.facts import ComplaintFacts, InvalidFacts, Options
from rulebook.findings import Finding
from rulebook.network import Network
from rulebook.registry import COMPLAINT_RULES, ComplaintRule
from stations.selectors import network

# Up to this many cases, finding each one's neighbours is quicker than loading every station.
_FEW_CASES = 25
_FIELD_OF_FACT = {"offender_id": "offending_transmitter"}


def rules_for(licensee: Licensee) -> list[ComplaintRule]:
    """The rules that a licensee's staff are asked about, its likeliest first."""
    rules = list(COMPLAINT_RULES.values())
    return [rule for rule in rules if licensee.operates(rule.service)] or rules


class Assessor:
    """Loads the stations and settings once. Make a new one when either may have changed."""

    def __init__(self) -> None:
        self._networks: dict[str, Network] = {}
        self._options: dict[str, Options] = {}

    def finding(self, case: Complaint) -> Finding:
        """For a saved case or a draft. Facts that contradict each other are refused."""
        [answer] = self.findings([case])
        if isinstance(answer, InvalidFacts):
            raise refusal_of(answer)
        return answer

    def findings(self, cases: Sequence[Complaint]) -> list[Finding | InvalidFacts]:
        joined = joined_licensees(case.pk for case in cases if case.pk)
        by_rule = defaultdict(list)
        for place, case in enumerate(cases):
            by_rule[case.rule].append(place)
        answers: dict[int, Finding | InvalidFacts] = {}
        for citation, places in by_rule.items():
            rule = COMPLAINT_RULES[citation]
            facts = [facts_of(cases[place], joined.get(cases[place].pk)) for place in places]
            found = rule.assess_many(facts, self._network(rule, facts), self._options_for(rule))
            answers.update(zip(places, found, strict=True))
        return [answers[place] for place in range(len(cases))]

    def _network(self, rule: ComplaintRule, facts: Sequence[ComplaintFacts]) -> Network:
        if rule.service not in self._networks:
            if len(facts) <= _FEW_CASES:
                return Network(each for one in facts for each in network.for_complaint(rule, one))
            self._networks[rule.service] = Network(network.of_service(rule.service))
        return self._networks[rule.service]

    def _options_for(self, rule: ComplaintRule) -> Options:
        if rule.citation not in self._options:
            self._options[rule.citation] = Options(
                policy_licensee_ids=self._volunteers if rule.allows_policy else frozenset(),
                newcomer_days=site_settings().newcomer_days,
                ended_on=rule_end_dates().get(rule.citation),
            )
        return self._options[rule.citation]

    @cached_property
    def _volunteers(self) -> frozenset[int]:
        volunteers = Licensee.objects.filter(voluntary_policy=True).order_by()
        return frozenset(volunteers.values_list("id", flat=True))


def facts_of(case: Complaint, joined_ids: frozenset[int] | None = None) -> ComplaintFacts:
    return ComplaintFacts(
        received_on=case.received_date,
        licensee_id=case.licensee_id,
        latitude=case.latitude,
        longitude=case.longitude,
        uncertainty_m=case.uncertainty_m,
        installed_on=case.installed_date,
        exclusion=case.exclusion,
        offender_id=case.offending_transmitter_id,
        joined_ids=joined_ids or frozenset(),
    )


def refusal_of(fault: InvalidFacts) -> ValidationError:
    return ValidationError({_FIELD_OF_FACT.get(fault.field, fault.field): fault.message})


def determination_of(finding: Finding, cause: str) -> Determination:
    """Unsaved, and not yet tied to its case."""
    groups = (
        (finding.responsible, Duty.RESPONSIBLE),
        (finding.covering, Duty.COVERING),
        (finding.assisting, Duty.ASSISTING),
    )
    determination = Determination(
        cause=cause,
        finding=finding.as_dict(),
        outcome=finding.outcome.value,
        headline=finding.headline,
        duties=[[*party, duty.value] for parties, duty in groups for party in parties],
    )
    determination.found = finding
    return determination


def essence(finding: Finding, lead_id: int | None) -> str:
    """A digest of what a settled case rests on: its result and its lead transmitter's figures.

    Names and voluntary policies are left out, so a change to those disturbs no settled case.
    """
    figures = [
        (one.watts, one.distance_m, one.eligible, one.inside, one.in_window)
        for one in finding.abridged.candidates
        if one.station_id == lead_id and one.on_air
    ]
    parties = [
        sorted(one.id for one in group) for group in (finding.responsible, finding.assisting)
    ]
    kept = (finding.outcome.value, finding.gates, parties, finding.sharing_ids, figures)
    return hashlib.sha256(repr(kept).encode()).hexdigest()


def lead_of(finding: Finding) -> int | None:
    """The transmitter that the checklist shows, if it came near enough to matter."""
    lead = next(iter(finding.candidates), None)
    return lead.station_id if lead and lead.on_air else None
