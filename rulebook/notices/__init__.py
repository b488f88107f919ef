"""The rules that call for notice before a site starts or changes."""

from rulebook.notices import brs_ebs, sdars
from rulebook.notices.rule import NoticeRule

NOTICE_RULES: dict[str, NoticeRule] = {
    rule.text.citation: rule for rule in (brs_ebs.RULE, sdars.RULE)
}


def notice_rules_for(service: str) -> list[NoticeRule]:
    return [rule for rule in NOTICE_RULES.values() if service in rule.text.services]
