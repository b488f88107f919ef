"""The filters behind the list pages, their maps, their exports and the API."""

from collections import defaultdict
from datetime import timedelta

import django_filters
from django.db.models import (
    Case,
    DateField,
    Exists,
    F,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Value,
    When,
)
from django.db.models.expressions import Combinable
from django.db.models.functions import Coalesce
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field

from accounts.models import Licensee
from core.access import Actor, actor_of
from core.days import today_by_column
from core.filters import IdFilter
from core.text import name_key
from stations import power_history, radio
from stations.access import insider
from stations.models.sites import PowerChange, Stop, Tower, Transmitter, asr_number_in
from stations.selectors import sites

CLOSING_SOON = timedelta(days=30)
EVERY_SERVICE = "all"
STATES = (
    ("on_air", "On the air"),
    ("off_air", "Off the air"),
    ("window_open", "Window open"),
    ("window_closing", "Window about to close"),
    ("undated", "On-air date unknown"),
    ("flagged", "Flagged: no due notice"),
    ("stopped", "Stopped for interference"),
)


def _tower_matches(text: str, prefix: str = "") -> Q:
    by_name = Q((f"{prefix}name_key__contains", name_key(text)))
    number = asr_number_in(text)
    return by_name | Q((f"{prefix}asr_number", number)) if number else by_name


@extend_schema_field(OpenApiTypes.INT)
class _LicenseeFilter(django_filters.ModelChoiceFilter):
    def __init__(self, method: str | None = None) -> None:
        holders = Licensee.objects.filter(merged_into=None).only("name")
        super().__init__(label="Licensee", queryset=holders, empty_label="Any", method=method)


class _ForActor(django_filters.FilterSet):
    @property
    def actor(self) -> Actor:
        assert self.request is not None
        return actor_of(self.request)


class TowerFilter(_ForActor):
    q = django_filters.CharFilter(label="Name or ASR number", method="search", max_length=200)
    licensee = _LicenseeFilter(method="used_by")

    def search(self, rows: QuerySet[Tower], name: str, text: str) -> QuerySet[Tower]:
        return rows.filter(_tower_matches(text))

    def used_by(self, rows: QuerySet[Tower], name: str, licensee: Licensee) -> QuerySet[Tower]:
        tenants = sites.transmitters(self.actor).filter(licensee=licensee)
        return rows.filter(pk__in=tenants.values("tower"))


class TransmitterFilter(_ForActor):
    q = django_filters.CharFilter(label="Name or tower", method="search", max_length=200)
    licensee = _LicenseeFilter()
    service = django_filters.ChoiceFilter(
        label="Service", choices=[*radio.SERVICE_CHOICES, (EVERY_SERVICE, "All")], method="within"
    )
    state = django_filters.ChoiceFilter(
        label="State", choices=STATES, method="in_state", empty_label="Any"
    )
    tower = IdFilter()

    def search(self, rows: QuerySet[Transmitter], name: str, text: str) -> QuerySet[Transmitter]:
        return rows.filter(Q(name_key__contains=name_key(text)) | _tower_matches(text, "tower__"))

    def within(self, rows: QuerySet[Transmitter], name: str, code: str) -> QuerySet[Transmitter]:
        return rows if code == EVERY_SERVICE else rows.filter(service=code)

    def in_state(self, rows: QuerySet[Transmitter], name: str, state: str) -> QuerySet[Transmitter]:
        today, soon = OuterRef("today"), OuterRef("soon")
        history = PowerChange.objects.filter(transmitter=OuterRef("pk"))
        so_far = history.filter(Q(effective_date=None) | Q(effective_date__lte=today))
        watts = Coalesce(Subquery(so_far.reverse().values("watts")[:1]), 0.0)
        open_window = so_far.alias(ends=self._window_end(state)).filter(ends__gte=today)
        own = insider(self.actor)
        wanted = {
            "on_air": Q(watts_today__gt=0),
            "off_air": Q(watts_today=0),
            "window_open": Q(Exists(open_window)),
            "window_closing": Q(Exists(open_window.filter(ends__lte=soon))),
            "undated": Q(Exists(history.filter(effective_date=None))),
            "flagged": own & Q(Exists(history.exclude(flag_reason=""))),
            "stopped": own & Q(Exists(Stop.objects.filter(transmitter=OuterRef("pk")))),
        }
        zone = "tower__time_zone"
        rows = rows.alias(
            today=today_by_column(zone), soon=today_by_column(zone, plus=CLOSING_SOON)
        )
        return rows.alias(watts_today=watts).filter(wanted[state])

    def _window_end(self, state: str) -> Combinable:
        """The stored day allows for power yet to come, so a rival's is worked out without it."""
        if not state.startswith("window_"):
            return F("window_ends_on")
        today = today_by_column("transmitter__tower__time_zone")
        planned = PowerChange.objects.filter(effective_date__gt=today).values("transmitter")
        rivals = sites.transmitters(self.actor).exclude(insider(self.actor)).filter(pk__in=planned)
        ends = defaultdict(list)
        for rival in sites.with_history(self.actor, rivals):
            for change in power_history.mark_window_ends(rival, list(rival.power_changes.all())):
                ends[change.window_ends_on].append(change.pk)
        days = (When(pk__in=ids, then=Value(day, DateField())) for day, ids in ends.items())
        return Case(*days, default=F("window_ends_on"))


class PowerChangeFilter(django_filters.FilterSet):
    transmitter = IdFilter()
