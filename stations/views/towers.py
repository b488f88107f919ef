from collections import defaultdict
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from core.access import Role, actor_of, require_role
from core.maps import Map
from core.merged_pages import merged_page
from core.paging import paginate
from core.tables import export_response
from core.views import form_page, posted
from stations import drawings, radio
from stations.access import can_correct_tower
from stations.clusters import clustered
from stations.exports.sites import TOWERS
from stations.filters.sites import TowerFilter
from stations.forms.sites import TowerForm
from stations.models.sites import Tower
from stations.selectors import sites
from stations.services import towers as services
from stations.standing import Standing


def _filter(request: HttpRequest) -> TowerFilter:
    return TowerFilter(request.GET, sites.towers(actor_of(request)), request=request)


def tower_list(request: HttpRequest) -> HttpResponseBase:
    actor, filters = actor_of(request), _filter(request)
    if download := export_response(request, TOWERS, actor, filters.qs):
        return download
    page = paginate(request, filters.qs)
    tenants: dict[int, list[str]] = defaultdict(list)
    on_them = sites.transmitters(actor).filter(tower__in=page.rows, ended_on=None)
    for tower, licensee in on_them.values_list("tower", "licensee__name"):
        tenants[tower].append(licensee)
    the_map = Map("The towers in this list")
    the_map.points_from(f"{reverse('tower-points')}?{request.GET.urlencode()}", legend="Tower")
    context = {
        "title": "Towers",
        "filter": filters,
        "page": page,
        "rows": [(row, len(tenants[row.pk]), sorted(set(tenants[row.pk]))) for row in page.rows],
        "map": the_map,
        "export": TOWERS,
    }
    return render(request, "stations/towers/list.html", context)


def tower_points(request: HttpRequest) -> HttpResponse:
    def describe(tower: Tower) -> dict[str, str]:
        return {"label": str(tower), "url": tower.get_absolute_url()}

    return clustered(request, _filter(request).qs, describe)


def tower_detail(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    tower = get_object_or_404(sites.towers_ever(actor), pk=pk)
    if tower.merged_into_id:
        return merged_page(request, tower)
    tenants = sites.with_history(actor, sites.transmitters(actor).filter(tower=tower))
    services = radio.services_for(actor)
    standings = [Standing(tenant) for tenant in tenants if tenant.radio in services]
    context = {
        "title": str(tower),
        "tower": tower,
        "standings": standings,
        "in_other_services": len(tenants) - len(standings),
        "map": drawings.tower_map(tower, standings),
        "timeline": drawings.windows_timeline(tower, standings),
        "can_correct": can_correct_tower(actor, tower),
    }
    return render(request, "stations/towers/detail.html", context)


def tower_add(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    require_role(actor, Role.STAFF)
    form = TowerForm(posted(request))
    del form.fields["version"]
    return form_page(
        request,
        form,
        lambda data: services.add_tower(actor=actor, **data),
        title="Add a tower",
        intro="Every user can see a tower, so add only one whose place is public.",
        done="Tower added.",
        back=reverse("tower-list"),
        template="stations/towers/form.html",
        context={"map": drawings.pin_map(reverse("tower-points"))},
    )


def _correctable(request: HttpRequest, pk: int) -> Tower:
    actor = actor_of(request)
    tower = get_object_or_404(sites.towers(actor), pk=pk)
    if not can_correct_tower(actor, tower):
        raise PermissionDenied(services.ONLY_TENANTS)
    return tower


def tower_edit(request: HttpRequest, pk: int) -> HttpResponse:
    tower = _correctable(request, pk)
    initial = {name: getattr(tower, name) for name in TowerForm.base_fields}
    return form_page(
        request,
        TowerForm(posted(request), initial=initial),
        lambda data: services.correct_tower(actor=actor_of(request), tower=tower, **data),
        title=f"Correct {tower}",
        intro="Your transmitters at the tower's own position follow it. Others stay put.",
        done="Tower corrected.",
        back=tower,
        template="stations/towers/form.html",
        context={"map": drawings.pin_map(reverse("tower-points"), tower.position)},
        foresee=True,
    )


def tower_remove(request: HttpRequest, pk: int) -> HttpResponse:
    tower = _correctable(request, pk)

    def submit(data: dict[str, Any]) -> str:
        services.remove_tower(actor=actor_of(request), tower=tower)
        return reverse("tower-list")

    return form_page(
        request,
        forms.Form(posted(request)),
        submit,
        title=f"Remove {tower}",
        intro="A tower can be removed only while it has no transmitters.",
        button="Remove",
        done="Tower removed.",
        back=tower,
    )
