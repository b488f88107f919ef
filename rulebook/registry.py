"""Every rule that the product knows. Nothing outside the rulebook tests a rule's name."""

from rulebook import downconverters, fm_blanketing
from rulebook.catalogue import RuleText
from rulebook.complaint_rule import ComplaintRule
from rulebook.notices import NOTICE_RULES
from rulebook.site_checks.registry import TEXTS as SITE_CHECK_TEXTS

__all__ = ["COMPLAINT_RULES", "DEFAULT_RULE", "ComplaintRule", "all_texts", "rule_for_service"]

COMPLAINT_RULES: dict[str, ComplaintRule] = {
    rule.citation: rule for rule in (downconverters.RULE, fm_blanketing.RULE)
}
# For a complaint or transmitter that names no rule or service.
DEFAULT_RULE: ComplaintRule = downconverters.RULE


def rule_for_service(service: str) -> ComplaintRule | None:
    """The rule that decides complaints against a service's transmitters, if there is one."""
    return next((rule for rule in COMPLAINT_RULES.values() if rule.service == service), None)


def all_texts() -> tuple[RuleText, ...]:
    """The complaint rules first, then the rules for planned sites."""
    return (
        *(rule.text for rule in COMPLAINT_RULES.values()),
        *(rule.text for rule in NOTICE_RULES.values()),
        *SITE_CHECK_TEXTS,
    )
