"""The site checks of plans that the caller has already found through `visible_plans`."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import fields

from django.db.models import QuerySet

from core.access import Actor
from core.selectors import rule_end_dates
from plans.models.checks import CheckEvidence
from plans.models.plans import Plan
from plans.selectors.plans import visible_plans
from rulebook.site_checks.facts import Site
from rulebook.site_checks.registry import Section, assess
from rulebook.site_checks.rule import Check
from stations.selectors.protected import surroundings

_SITE_FIELDS = [field.name for field in fields(Site)]


def visible_evidence(actor: Actor) -> QuerySet[CheckEvidence]:
    evidence = CheckEvidence.objects.filter(plan__in=visible_plans(actor))
    return evidence.select_related("file").order_by("id")


def site_checks(plans: Iterable[Plan], *, binding_only: bool = False) -> dict[int, list[Section]]:
    """The sections of each plan, by its id, in five queries however many plans there are."""
    plans = list(plans)
    if not plans:
        return {}
    evidence = defaultdict(list)
    for item in CheckEvidence.objects.filter(plan__in=plans, withdrawn=False).order_by("id"):
        evidence[item.plan_id].append(item.as_fact())
    around, end_dates = surroundings(), rule_end_dates()
    return {
        plan.pk: assess(
            _site(plan), around, evidence[plan.pk], end_dates, binding_only=binding_only
        )
        for plan in plans
    }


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
