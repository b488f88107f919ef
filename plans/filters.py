"""The filters behind the list pages, their exports and the API."""

import django_filters as filters
from django.db.models import Q, QuerySet

from core.filters import IdFilter
from plans.models.decisions import AttestedPlan
from plans.models.notices import FAILED, Concern, Notice, NoticeState, Recipient
from plans.models.plans import NEEDS_APPROVAL, Plan, PlanService, Status
from plans.selectors.answers import unread_answers
from plans.selectors.clearance import lacking_recipients
from plans.selectors.notices import held_up

PLAN_NEEDS = {
    "approval": ("Needs approval", NEEDS_APPROVAL),
    "notice": ("A notice is outstanding", Q(outstanding__gt=0)),
    "recipients": ("Nobody on file", Q(pk__in=lacking_recipients(Plan.objects.all()))),
    "flagged": ("Started early", ~Q(flag="")),
}
NOTICE_NEEDS = {
    "failed": "Failed",
    "posting": "To be posted",
    "answer": "Has an open concern",
    "reading": "Has an unread answer",
}


class PlanFilter(filters.FilterSet):
    q = filters.CharFilter(method="search", label="Plan, transmitter or tower")
    status = filters.ChoiceFilter(label="State", choices=Status.choices, empty_label="Any")
    needs = filters.ChoiceFilter(
        choices=[(key, label) for key, (label, _) in PLAN_NEEDS.items()],
        method="with_need",
        label="Attention",
        empty_label="Any",
    )
    service = filters.ChoiceFilter(choices=PlanService.choices, empty_label="Any")

    class Meta:
        model = Plan
        fields: list[str] = []

    def search(self, plans: QuerySet[Plan], name: str, text: str) -> QuerySet[Plan]:
        return plans.filter(
            Q(name__icontains=text)
            | Q(transmitter_name__icontains=text)
            | Q(tower_name__icontains=text)
        )

    def with_need(self, plans: QuerySet[Plan], name: str, need: str) -> QuerySet[Plan]:
        return plans.filter(PLAN_NEEDS[need][1])


class NoticeFilter(filters.FilterSet):
    q = filters.CharFilter("addressee", "icontains", label="Recipient")
    needs = filters.ChoiceFilter(
        choices=list(NOTICE_NEEDS.items()), method="with_need", label="Attention", empty_label="Any"
    )
    plan = IdFilter("sites__plan")

    class Meta:
        model = Notice
        fields: list[str] = []

    def with_need(self, notices: QuerySet[Notice], name: str, need: str) -> QuerySet[Notice]:
        if need == "answer":
            return notices.filter(pk__in=Concern.objects.filter(outcome="").values("notice"))
        if need == "reading":
            return notices.filter(pk__in={answer.notice.pk for answer in unread_answers(notices)})
        return held_up(notices, FAILED if need == "failed" else [NoticeState.TO_POST])


class RecipientFilter(filters.FilterSet):
    plan = IdFilter()
    state = filters.ChoiceFilter(choices=NoticeState.choices)

    class Meta:
        model = Recipient
        fields: list[str] = []


class AttestationFilter(filters.FilterSet):
    plan = IdFilter()

    class Meta:
        model = AttestedPlan
        fields: list[str] = []
