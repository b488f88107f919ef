"""The pages of TV stations and of telemetry receivers, which have the same shape."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import URLPattern, path, reverse
from django_filters import FilterSet

from core.access import Role, actor_of, has_role, require_role
from core.forms import ReasonForm
from core.maps import Map
from core.paging import paginate
from core.tables import ExportKind, export_response
from core.views import form_page, posted
from rulebook.site_checks.coordination import TELEMETRY_M
from rulebook.site_checks.tv_exposure import CONTOUR_KM
from stations.clusters import clustered
from stations.exports import protected as exports
from stations.filters.protected import TelemetryFilter, TvStationFilter
from stations.forms.protected import TelemetryForm, TvStationForm
from stations.models.protected import Place, TelemetryReceiver, TvStation
from stations.services import protected as services


@dataclass(frozen=True)
class Pages:
    name: str  # of its routes and its templates
    model: type[Place]
    noun: str
    export: ExportKind
    filters: type[FilterSet]
    form: type[forms.Form]
    describe: Callable[[Any], str]
    radius_m: float
    radius_name: str

    def urls(self, prefix: str) -> list[URLPattern]:
        views: dict[str, tuple[str, Callable[..., HttpResponseBase]]] = {
            "list": ("", self.index),
            "points": ("points/", self.points),
            "add": ("add/", self.edit),
            "detail": ("<int:pk>/", self.detail),
            "edit": ("<int:pk>/edit/", self.edit),
            "remove": ("<int:pk>/remove/", self.remove),
        }
        return [
            path(f"{prefix}/{route}", view, name=f"{self.name}-{action}")
            for action, (route, view) in views.items()
        ]

    def _filtered(self, request: HttpRequest) -> FilterSet:
        return self.filters(request.GET, self.export.select(actor_of(request)))

    def _render(self, request: HttpRequest, part: str, **context: object) -> HttpResponse:
        may_edit = has_role(actor_of(request), services.KEEPERS[self.model])
        template = f"stations/protected/{self.name}-{part}.html"
        return render(request, template, {"may_edit": may_edit, **context})

    def index(self, request: HttpRequest) -> HttpResponseBase:
        filters = self._filtered(request)
        if download := export_response(request, self.export, actor_of(request), filters.qs):
            return download
        the_map = Map(f"Every {self.noun} in this list")
        query = request.GET.copy()
        query.pop("page", None)
        points = f"{reverse(f'{self.name}-points')}?{query.urlencode()}"
        the_map.points_from(points, legend=self.noun[0].upper() + self.noun[1:])
        return self._render(
            request,
            "list",
            title=self.export.title,
            filter=filters,
            page=paginate(request, filters.qs),
            map=the_map,
            export=self.export,
        )

    def points(self, request: HttpRequest) -> HttpResponse:
        def describe(place: Any) -> dict[str, str]:
            url = place.get_absolute_url()
            return {"label": str(place), "detail": self.describe(place), "url": url}

        return clustered(request, self._filtered(request).qs, describe)

    def detail(self, request: HttpRequest, pk: int) -> HttpResponse:
        place = get_object_or_404(self.model, pk=pk)
        at = place.latitude, place.longitude
        the_map = Map(f"{place} and the area that is protected")
        the_map.circle(*at, self.radius_m, self.radius_name, legend=self.radius_name)
        the_map.marker(*at, str(place), shape="tower", detail=self.describe(place))
        return self._render(request, "detail", title=str(place), place=place, map=the_map)

    def edit(self, request: HttpRequest, pk: int | None = None) -> HttpResponse:
        actor = actor_of(request)
        require_role(actor, services.KEEPERS[self.model] if pk is None else Role.MANAGER)
        place = None if pk is None else get_object_or_404(self.model, pk=pk)

        def submit(data: dict[str, Any]) -> Place:
            if place:
                return services.change_place(actor=actor, place=place, **data)
            fields = {name: value for name, value in data.items() if name != "version"}
            return services.add_place(actor=actor, model=self.model, **fields)

        initial = model_to_dict(place) | {"version": place.version} if place else {}
        the_map = Map(f"A pin for the {self.noun}")
        the_map.pin()
        return form_page(
            request,
            self.form(posted(request), initial=initial),
            submit,
            title=f"Edit {place}" if place else f"Add a {self.noun}",
            done="Saved.",
            back=place or reverse(f"{self.name}-list"),
            template="stations/protected/form.html",
            context={"map": the_map},
        )

    def remove(self, request: HttpRequest, pk: int) -> HttpResponse:
        actor = actor_of(request)
        require_role(actor, Role.MANAGER)
        place = get_object_or_404(self.model, pk=pk)

        def submit(data: dict[str, Any]) -> str:
            services.remove_place(actor=actor, place=place, **data)
            return reverse(f"{self.name}-list")

        return form_page(
            request,
            ReasonForm(posted(request)),
            submit,
            title=f"Remove {place}",
            intro="No licensee's plans will be checked against it any more.",
            button="Remove",
            done="Removed.",
            back=place,
        )


TV_STATIONS = Pages(
    "tv-station",
    TvStation,
    "TV station",
    exports.TV_STATIONS,
    TvStationFilter,
    TvStationForm,
    lambda station: f"Channel {station.channel}, {'DTV' if station.digital else 'analog'}",
    CONTOUR_KM * 1000,
    f"Protected contour, {CONTOUR_KM:g} km",
)
TELEMETRY = Pages(
    "telemetry",
    TelemetryReceiver,
    "telemetry receiver",
    exports.TELEMETRY,
    TelemetryFilter,
    TelemetryForm,
    lambda receiver: f"Antenna at {receiver.antenna_height_m:g} m",
    TELEMETRY_M,
    f"{TELEMETRY_M / 1000:g} km; line of sight can reach further",
)
