import django_filters
from django import forms
from django.db.models import Q, QuerySet

from notifications.models import FAILED, Incoming, IncomingKind, Letter, Message, State

NEEDS_ATTENTION = Q(state__in=FAILED, dismissed=False) | Q(
    state=State.DELAYED, due_at__isnull=False
)


class MessageFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Address or subject", method="search", max_length=200)
    state = django_filters.ChoiceFilter(choices=State.choices, empty_label="Any")
    topic = django_filters.CharFilter(method="about", widget=forms.HiddenInput)
    kind = django_filters.CharFilter(widget=forms.HiddenInput)
    needs_attention = django_filters.BooleanFilter(method="troubled", widget=forms.HiddenInput)

    def search(self, rows: QuerySet[Message], name: str, text: str) -> QuerySet[Message]:
        return rows.filter(
            Q(to__icontains=text) | Q(to_name__icontains=text) | Q(subject__icontains=text)
        )

    def about(self, rows: QuerySet[Message], name: str, topic: str) -> QuerySet[Message]:
        joined = Letter.objects.filter(topic=topic).values("message")
        return rows.filter(Q(topic=topic) | Q(pk__in=joined))

    def troubled(self, rows: QuerySet[Message], name: str, wanted: bool) -> QuerySet[Message]:
        return rows.filter(NEEDS_ATTENTION) if wanted else rows.exclude(NEEDS_ATTENTION)


class IncomingFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Sender or subject", method="search", max_length=200)
    kind = django_filters.ChoiceFilter(choices=IncomingKind.choices, empty_label="Any")
    topic = django_filters.CharFilter("message__topic", widget=forms.HiddenInput)
    unmatched = django_filters.BooleanFilter(method="unfiled", widget=forms.HiddenInput)

    def search(self, rows: QuerySet[Incoming], name: str, text: str) -> QuerySet[Incoming]:
        return rows.filter(Q(sender__icontains=text) | Q(subject__icontains=text))

    def unfiled(self, rows: QuerySet[Incoming], name: str, wanted: bool) -> QuerySet[Incoming]:
        return rows.filter(message=None, dismissed=False) if wanted else rows.exclude(message=None)
