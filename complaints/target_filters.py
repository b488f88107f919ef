"""The filters behind the list of targets, its export and its API."""

import django_filters

from complaints.filters import DayFilter
from complaints.models.deadlines import TargetKind, TargetState
from core.filters import IdFilter


class TargetFilter(django_filters.FilterSet):
    state = django_filters.ChoiceFilter(
        label="State", choices=TargetState.choices, empty_label="Any"
    )
    kind = django_filters.ChoiceFilter(
        label="Target", choices=TargetKind.choices, empty_label="Any"
    )
    due_from = DayFilter("due_on", "gte", label="Due from")
    due_to = DayFilter("due_on", "lte", label="Due to")
    complaint = IdFilter()
