"""The panel of site checks on a plan's page."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django import template

from core.access import Role, actor_of, has_role
from plans.models.checks import CheckEvidence
from plans.models.plans import Plan, Status
from plans.selectors.checks import sections_of
from plans.services.checks import role_to_record
from rulebook.site_checks.facts import EvidenceKind
from rulebook.site_checks.lifted import original_key
from rulebook.site_checks.registry import Section
from rulebook.site_checks.rule import Check, Result

register = template.Library()
MOST_CLEAR_LINES_SHOWN = 3


@dataclass(frozen=True)
class Line:
    check: Check
    tone: str
    evidence: list[tuple[CheckEvidence, bool]]  # each with whether it still fits the plan

    @property
    def stands_out(self) -> bool:
        return self.check.result is not Result.CLEAR or bool(self.evidence)


def _line(section: Section, check: Check, evidence: list[CheckEvidence]) -> Line:
    tone = "good" if check.result is Result.CLEAR else "bad" if section.blocks(check) else "warn"
    return Line(check, tone, [(item, item.as_fact().holds_for(check.basis)) for item in evidence])


def _shown_under(item: CheckEvidence, checks: list[Check]) -> str:
    """Evidence from before a rival's edit goes with the check as it was then."""
    fitting = [
        check.key
        for check in checks
        if original_key(check.key) == item.check_key and item.as_fact().holds_for(check.basis)
    ]
    return fitting[0] if fitting and item.check_key not in fitting else item.check_key


@register.inclusion_tag("plans/checks/_panel.html", takes_context=True)
def site_checks_panel(context: template.RequestContext, plan: Plan) -> dict[str, Any]:
    sections = sections_of(plan)
    checks = [check for section in sections for check in section.checks]
    evidence = defaultdict(list)
    for item in plan.check_evidence.select_related("file").order_by("id"):
        evidence[_shown_under(item, checks)].append(item)
    parts = []
    for section in sections:
        lines = [_line(section, check, evidence.pop(check.key, [])) for check in section.checks]
        folded = [line for line in lines if not line.stands_out]
        if len(folded) > MOST_CLEAR_LINES_SHOWN:
            parts.append((section, [line for line in lines if line.stands_out], folded))
        else:
            parts.append((section, lines, []))
    actor = actor_of(context.request)
    is_staff = has_role(actor, Role.STAFF, plan.licensee_id)
    return {
        "plan": plan,
        "parts": parts,
        "blocking": sum(len(section.blockers) for section in sections),
        "left_over": [item for items in evidence.values() for item in items],
        "may_record": is_staff and plan.status != Status.CANCELLED,
        "kinds": [k for k in EvidenceKind if has_role(actor, role_to_record(k), plan.licensee_id)],
    }
