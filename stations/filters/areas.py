from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from core import fields
from core.days import earliest_today
from core.filters import IdFilter, LatitudeFilter, LongitudeFilter
from core.text import name_key
from stations.models.areas import AreaHolder, AreaService, ServiceArea
from stations.selectors.areas import active_on, covering

STATES = (("active", "Active"), ("unplaced", "Area unknown"), ("ended", "Retired or expired"))


class PlaceForm(forms.Form):
    def clean(self) -> dict[str, Any]:
        fields.clean_position(self)
        return self.cleaned_data


def _holder_matches(text: str, prefix: str = "") -> Q:
    by_name = Q((f"{prefix}name_key__contains", name_key(text)))
    return by_name | Q((f"{prefix}frn", text.zfill(10))) | Q((f"{prefix}email__icontains", text))


class AreaFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Call sign or holder", method="search", max_length=200)
    service = django_filters.ChoiceFilter(
        label="Service", choices=AreaService.choices, empty_label="Any"
    )
    state = django_filters.ChoiceFilter(
        label="State", choices=STATES, method="in_state", empty_label="Any"
    )
    latitude = LatitudeFilter(label="Covering latitude", method="at_place")
    longitude = LongitudeFilter(label="And longitude", method="at_place")
    holder = IdFilter()

    class Meta:
        form = PlaceForm

    def search(self, rows: QuerySet[ServiceArea], name: str, text: str) -> QuerySet[ServiceArea]:
        by_code = Q(call_sign__icontains=text) | Q(market__icontains=text)
        return rows.filter(by_code | _holder_matches(text, "holder__"))

    def in_state(self, rows: QuerySet[ServiceArea], name: str, state: str) -> QuerySet[ServiceArea]:
        active = active_on(earliest_today())
        wanted = {"active": active, "unplaced": active & ~Q(unplaced=""), "ended": ~active}
        return rows.filter(wanted[state])

    def at_place(self, rows: QuerySet[ServiceArea], name: str, _: float) -> QuerySet[ServiceArea]:
        place = self.place
        return covering(rows, *place) if place and name == "longitude" else rows

    @property
    def place(self) -> tuple[float, float] | None:
        latitude, longitude = (self.form.cleaned_data.get(n) for n in ("latitude", "longitude"))
        return None if latitude is None or longitude is None else (latitude, longitude)


class HolderFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Name, FRN or e-mail", method="search", max_length=200)

    def search(self, rows: QuerySet[AreaHolder], name: str, text: str) -> QuerySet[AreaHolder]:
        return rows.filter(_holder_matches(text))
