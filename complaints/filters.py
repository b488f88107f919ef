"""One set of filters behind the case list, its exports and the API."""

from datetime import date
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from complaints.models.cases import Complaint, Outcome, Step
from complaints.privacy.screens import matching_cases
from complaints.selectors.cases import needing, open_cases
from complaints.selectors.merged import meant_by_merged_number
from core import fields
from core.access import Actor, actor_of
from rulebook.registry import COMPLAINT_RULES

Cases = QuerySet[Complaint]
STATES = [("open", "Open"), ("closed", "Closed")]
COVER = [("yes", "Covered"), ("no", "Not covered")]
ASSIGNMENTS = [("me", "Me"), ("nobody", "Nobody")]
NEEDS = [("facts", "Facts"), ("review", "A review"), ("disclosure", "Disclosure to a licensee")]


class DayFilter(django_filters.DateFilter):
    field_class = fields.DateField


class CaseFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(
        label="Search",
        method="by_words",
        max_length=200,
        widget=forms.SearchInput({"placeholder": "Name, number, words"}),
    )
    state = django_filters.ChoiceFilter(
        label="State", method="by_state", choices=STATES + Step.choices[:-1], empty_label="Any"
    )
    outcome = django_filters.ChoiceFilter(
        label="Outcome", method="by_outcome", choices=Outcome.choices, empty_label="Any"
    )
    assigned = django_filters.ChoiceFilter(
        label="Assigned to", method="by_assignment", choices=ASSIGNMENTS, empty_label="Anyone"
    )
    needs = django_filters.ChoiceFilter(
        label="Waiting for", method="by_need", choices=NEEDS, empty_label="Anything"
    )
    received_from = DayFilter(label="Received from", method="by_day")
    received_to = DayFilter(label="Received to", method="by_day")
    rule = django_filters.ChoiceFilter(
        choices=[(citation, citation) for citation in COMPLAINT_RULES], widget=forms.HiddenInput
    )
    covered = django_filters.ChoiceFilter(
        method="by_cover", choices=COVER, widget=forms.HiddenInput
    )
    reference = django_filters.CharFilter(widget=forms.HiddenInput, max_length=60)

    @property
    def actor(self) -> Actor:
        request: Any = self.request
        return actor_of(request)

    def filter_queryset(self, queryset: Cases) -> Cases:
        """A merged case is not listed, and asking for its number finds the survivor."""
        asked = self.form.cleaned_data
        for name in ("q", "reference"):
            if asked.get(name) and (ids := meant_by_merged_number(self.actor, asked[name])):
                queryset, asked[name] = queryset.filter(pk__in=ids), ""
        found: Cases = super().filter_queryset(queryset.filter(merged_into=None))
        return found

    def by_words(self, cases: Cases, name: str, query: str) -> Cases:
        return matching_cases(self.actor, cases, query)

    def by_state(self, cases: Cases, name: str, state: str) -> Cases:
        if state == Step.CLOSED:
            return cases.filter(step=state)
        still_open = open_cases(cases)
        return still_open if state == "open" else still_open.filter(step=state)

    def by_outcome(self, cases: Cases, name: str, outcome: str) -> Cases:
        return cases.filter(Q(listed_outcome=outcome))

    def by_cover(self, cases: Cases, name: str, answer: str) -> Cases:
        return cases.filter(Q(listed_is_covered=answer == "yes"))

    def by_assignment(self, cases: Cases, name: str, whom: str) -> Cases:
        return cases.filter(assignee=self.actor.pk if whom == "me" else None)

    def by_need(self, cases: Cases, name: str, what: str) -> Cases:
        # In the case's own order, which the small index of each need can give.
        return needing(self.actor, what, cases).order_by("-received_date", "-id")

    def by_day(self, cases: Cases, name: str, day: date) -> Cases:
        bound = "gte" if name == "received_from" else "lte"
        return cases.filter(**{f"listed_received_date__{bound}": day})
