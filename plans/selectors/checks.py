"""The site checks of plans that the caller has already found through `visible_plans`."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date

from django.db.models import QuerySet

from core.access import Actor
from core.selectors import rule_end_dates
from plans.models.checks import CheckEvidence
from plans.models.plans import Plan
from plans.selectors.plans import visible_plans
from rulebook.notices.clearance import Hold
from rulebook.phrases import spell_date
from rulebook.site_checks.facts import Site
from rulebook.site_checks.lifted import restore
from rulebook.site_checks.registry import Section, assess, ended_by
from rulebook.site_checks.rule import Check
from stations.selectors.place_edits import PlaceEdits
from stations.selectors.protected import surroundings

_SITE_FIELDS = [each.name for each in fields(Site)]


def visible_evidence(actor: Actor) -> QuerySet[CheckEvidence]:
    evidence = CheckEvidence.objects.filter(plan__in=visible_plans(actor))
    return evidence.select_related("file").order_by("id")


def site_checks(plans: Iterable[Plan], *, binding_only: bool = False) -> dict[int, list[Section]]:
    """The sections of each plan, by its id, in six queries however many plans there are."""
    sites = {plan: _site(plan) for plan in plans}
    return _assess(sites, rule_end_dates(), binding_only) if sites else {}


def _assess(
    sites: Mapping[Plan, Site], end_dates: Mapping[str, date], binding_only: bool
) -> dict[int, list[Section]]:
    evidence = defaultdict(list)
    for item in CheckEvidence.objects.filter(plan__in=sites, withdrawn=False).order_by("id"):
        evidence[item.plan_id].append(item.as_fact())
    around = surroundings()
    edits, found = PlaceEdits(around), {}
    for plan, site in sites.items():
        sections = assess(site, around, evidence[plan.pk], end_dates, binding_only=binding_only)
        if plan.is_open and sections:
            by_rivals = edits.by_rivals(plan.licensee_id, plan.entered_at, plan.time_zone)
            sections = restore(site, sections, by_rivals, evidence[plan.pk])
        found[plan.pk] = sections
    return found


def _site(plan: Plan) -> Site:
    return Site(**{name: getattr(plan, name) for name in _SITE_FIELDS})


def sections_of(plan: Plan) -> list[Section]:
    return site_checks([plan])[plan.pk]


def find_check(plan: Plan, key: str) -> tuple[Section, Check] | None:
    pairs = ((section, check) for section in sections_of(plan) for check in section.checks)
    return next((pair for pair in pairs if pair[1].key == key), None)


def blockers(plans: Iterable[Plan]) -> dict[int, list[str]]:
    """For each plan's id, a sentence for each check that stands in the way of its start."""
    return {
        pk: [sentence for section in sections for sentence in section.blockers]
        for pk, sections in site_checks(plans, binding_only=True).items()
    }


@dataclass
class FailedChecks:
    lasting: list[str] = field(default_factory=list)
    lapsing: list[Hold] = field(default_factory=list)


def failed_checks(plans: Sequence[Plan]) -> dict[int, FailedChecks]:
    """Judged from the first day that a plan could start, when more rules may be in force."""
    sites = {
        plan: replace(_site(plan), start_on=min(plan.start_on, _first_possible_day(plan)))
        for plan in plans
    }
    end_dates = rule_end_dates()
    sections, failed = _assess(sites, end_dates, binding_only=True), {}
    for plan in plans:
        theirs = failed[plan.pk] = FailedChecks()
        for section in sections[plan.pk]:
            if ends_on := ended_by(plan.start_on, section.text, end_dates):
                end = f"That stands in the way until the rule ends, on {spell_date(ends_on)}."
                theirs.lapsing += [Hold(ends_on, f"{each} {end}") for each in section.blockers]
            else:
                theirs.lasting += section.blockers
    return failed


def _first_possible_day(plan: Plan) -> date:
    return plan.earliest_start or plan.today
