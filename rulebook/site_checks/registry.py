"""Runs every rule that applies to a site, and weighs the evidence that people have added."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from rulebook.catalogue import RuleText
from rulebook.site_checks import borders, coordination, power_limits, tv_protection
from rulebook.site_checks.facts import Evidence, EvidenceKind, Site, Surroundings
from rulebook.site_checks.rule import Check, Result, SiteRule

RULES: tuple[SiteRule, ...] = (
    power_limits.RULE,
    tv_protection.RULE,
    coordination.RULE,
    borders.RULE,
)
TEXTS = tuple(rule.text for rule in RULES)


@dataclass(frozen=True, slots=True)
class Section:
    """One rule's checks of one site."""

    text: RuleText
    overview: str
    checks: tuple[Check, ...]
    binding: bool
    ended_on: date | None  # set when the rule had ended by the start, which makes it advisory

    @property
    def advisory(self) -> bool:
        return self.ended_on is not None

    def blocks(self, check: Check) -> bool:
        return self.binding and not self.advisory and check.result is not Result.CLEAR

    @property
    def blockers(self) -> list[str]:
        return [self.describe(check) for check in self.checks if self.blocks(check)]

    def describe(self, check: Check) -> str:
        return f"{check.subject} ({self.text.citation}): {check.sentence}"


def assess(
    site: Site,
    surroundings: Surroundings,
    evidence: Sequence[Evidence] = (),
    end_dates: Mapping[str, date] | None = None,
    *,
    binding_only: bool = False,
) -> list[Section]:
    """Give `evidence` oldest first, and `end_dates` by citation."""
    sections = []
    for rule in RULES:
        ended_on = ended_by(site.start_on, rule.text, end_dates or {})
        if site.service not in rule.text.services:
            continue
        if binding_only and (ended_on or not rule.binding):
            continue
        checks = (weigh(check, evidence) for check in rule.checks(site, surroundings, evidence))
        sections.append(
            Section(rule.text, rule.overview(site), tuple(checks), rule.binding, ended_on)
        )
    return sections


def ended_by(day: date, text: RuleText, end_dates: Mapping[str, date]) -> date | None:
    """When the rule ended, if it had by that day."""
    ends = (text.removed_on, end_dates.get(text.citation))
    return min((end for end in ends if end and end <= day), default=None)


def weigh(check: Check, evidence: Sequence[Evidence]) -> Check:
    clearing = [
        item
        for item in evidence
        if item.check_key == check.key
        and item.kind in check.accepts
        and item.kind is not EvidenceKind.FIELD_STRENGTH
        and item.holds_for(check.basis)
    ]
    if check.result is Result.CLEAR or not clearing:
        return check
    sentence = f"Cleared by the {clearing[-1].kind.label.lower()} on file."
    figures = (("Without it", check.sentence), *check.figures)
    return replace(check, result=Result.CLEAR, sentence=sentence, figures=figures)
