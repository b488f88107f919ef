from dataclasses import dataclass

from django.http import Http404

from core.models import RuleEnd
from rulebook.catalogue import RuleText
from rulebook.registry import all_texts


@dataclass(frozen=True)
class ListedRule:
    text: RuleText
    end: RuleEnd | None

    @property
    def dates_in_force(self) -> str:
        return self.text.dates_in_force(self.end.ended_on if self.end else None)

    @property
    def readings(self) -> list[tuple[str, str]]:
        return [(self.text.prefix_of(reading), reading.text) for reading in self.text.readings]


def listed_rules() -> list[ListedRule]:
    ends = RuleEnd.objects.in_bulk(field_name="citation")
    return [ListedRule(text, ends.get(text.citation)) for text in all_texts()]


def get_rule(slug: str) -> ListedRule:
    for rule in listed_rules():
        if rule.text.slug == slug:
            return rule
    raise Http404("There is no such rule.")


def topic_of_rule(text: RuleText) -> str:
    return f"rule:{text.citation}"
