from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django import forms
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.text import Truncator

from core.access import Role, actor_of, require_role
from core.days import earliest_today
from core.maps import Map
from core.paging import paginate
from core.tables import export_response
from core.views import form_page, posted
from stations.area_codes import county_names
from stations.exports.areas import SERVICE_AREAS
from stations.filters.areas import AreaFilter
from stations.forms.areas import AreaForm, ContactForm, HolderForm
from stations.models.areas import AreaHolder, ServiceArea
from stations.selectors import areas as selectors
from stations.services import areas as services

_LOOKS: dict[str, Any] = {
    "Active": {"legend": "Active licence"},
    "Ended": {"legend": "Retired or expired", "tone": "plain", "dashed": True},
}


def _map_of(areas: Sequence[ServiceArea], label: str) -> Map:
    """Licences with the same outline are drawn once, since only the top one could be clicked."""
    the_map = Map(label)
    outlines = selectors.area_outlines(area.pk for area in areas)
    alike = defaultdict(list)
    for area in areas:
        if area.pk in outlines:
            alike[id(outlines[area.pk]), area.state == "Active"].append(area)
    for (_, is_active), (first, *others) in alike.items():
        also = Truncator(", ".join(area.call_sign for area in others)).chars(200)
        the_map.geometry(
            outlines[first.pk],
            first.call_sign,
            detail=f"{first.holder.name}\nAlso {also}" if others else first.holder.name,
            url=first.get_absolute_url(),
            **_LOOKS["Active" if is_active else "Ended"],
        )
    return the_map


def area_list(request: HttpRequest) -> HttpResponseBase:
    filters = AreaFilter(request.GET, selectors.all_areas())
    if download := export_response(request, SERVICE_AREAS, actor_of(request), filters.qs):
        return download
    page = paginate(request, filters.qs)
    the_map = _map_of(page.rows, "The service areas on this page")
    if filters.place:
        the_map.marker(*filters.place, "The place asked about", tone="bad")
    context = {
        "title": "Service areas",
        "filter": filters,
        "page": page,
        "map": the_map,
        "export": SERVICE_AREAS,
        "unknown": selectors.unknown_areas(on=earliest_today()).count(),
    }
    return render(request, "stations/areas/list.html", context)


def area_detail(request: HttpRequest, pk: int) -> HttpResponse:
    area = get_object_or_404(selectors.all_areas(), pk=pk)
    context = {
        "title": area.call_sign,
        "area": area,
        "holder": area.holder,
        "map": _map_of([area], f"The service area of {area.call_sign}"),
        "counties": county_names(area.counties),
        "excluded_counties": county_names(area.excluded_counties),
    }
    return render(request, "stations/areas/detail.html", context)


def area_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    actor = actor_of(request)
    require_role(actor, Role.MANAGER)
    area = None if pk is None else get_object_or_404(selectors.all_areas(), pk=pk)
    initial: dict[str, Any] = (
        {"service": request.GET["service"]} if "service" in request.GET else {}
    )
    if area:
        initial = model_to_dict(area) | model_to_dict(area.holder, ["name", "frn"])
        initial["version"] = area.version

    def submit(data: dict[str, Any]) -> ServiceArea:
        fields = dict(data)
        version = fields.pop("version")
        holder = services.holder_named(actor=actor, name=fields.pop("name"), frn=fields.pop("frn"))
        if area is None:
            return services.add_area(actor=actor, holder=holder, **fields)
        return services.change_area(
            actor=actor, area=area, holder=holder, version=version, **fields
        )

    the_map = _map_of([area] if area else [], "The area, with a pin for the centre of a circle")
    the_map.pin()
    return form_page(
        request,
        AreaForm(posted(request), initial=initial),
        submit,
        title=f"Edit {area}" if area else "Add a service area",
        done="Saved.",
        back=area or reverse("area-list"),
        template="stations/areas/form.html",
        context={"map": the_map, "area": area},
    )


def area_confirm(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_role(actor, Role.MANAGER)
    area = get_object_or_404(selectors.all_areas(), pk=pk)
    return form_page(
        request,
        forms.Form(posted(request)),
        lambda data: services.confirm_area(actor=actor, area=area),
        title=f"Confirm the area of {area}",
        intro=f"{area.doubt} Once confirmed, only plans that reach the area on the map list it.",
        button="Confirm",
        done="Confirmed.",
        back=area,
    )


def holder_detail(request: HttpRequest, pk: int) -> HttpResponse:
    holder = get_object_or_404(selectors.all_holders(), pk=pk)
    page = paginate(request, selectors.all_areas().filter(holder=holder))
    the_map = _map_of(page.rows, "The service areas on this page")
    context = {"title": holder.name, "holder": holder, "page": page, "map": the_map}
    return render(request, "stations/areas/holder.html", context)


def _initial(holder: AreaHolder) -> dict[str, Any]:
    return model_to_dict(holder) | {"version": holder.version}


def holder_edit(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_role(actor, Role.MANAGER)
    holder = get_object_or_404(selectors.all_holders(), pk=pk)
    return form_page(
        request,
        HolderForm(posted(request), initial=_initial(holder)),
        lambda data: services.rename_holder(actor=actor, holder=holder, **data),
        title=f"Edit {holder}",
        done="Saved.",
        back=holder,
    )


def holder_contact(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_role(actor, Role.MANAGER)
    holder = get_object_or_404(selectors.all_holders(), pk=pk)
    return form_page(
        request,
        ContactForm(posted(request), initial=_initial(holder)),
        lambda data: services.correct_contact(actor=actor, holder=holder, **data),
        title=f"Contact for {holder}",
        intro="Every licensee here sends its notices for this holder to this contact.",
        done="Saved.",
        back=holder,
    )
