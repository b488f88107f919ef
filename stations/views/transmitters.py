"""Reading transmitters: the list, its map, and one transmitter's page."""

from dataclasses import replace

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from accounts.access import can_maintain
from core.access import actor_of
from core.maps import Map
from core.paging import paginate
from core.tables import export_response
from rulebook.notices import notice_rules_for
from stations import drawings, radio
from stations.access import is_insider
from stations.clusters import clustered
from stations.exports.sites import TRANSMITTERS
from stations.filters.sites import EVERY_SERVICE, TransmitterFilter
from stations.models.sites import Transmitter
from stations.patterns import format_pattern
from stations.selectors import sites
from stations.standing import Standing


def _listed_services(request: HttpRequest) -> list[radio.RadioService]:
    """The user's own services, unless others were asked for."""
    asked = request.GET.get("service", "")
    if asked == EVERY_SERVICE:
        return list(radio.SERVICES.values())
    return (
        [radio.SERVICES[asked]]
        if asked in radio.SERVICES
        else radio.services_for(actor_of(request))
    )


def _filter(request: HttpRequest) -> TransmitterFilter:
    rows: QuerySet[Transmitter] = sites.transmitters(actor_of(request))
    listed = _listed_services(request)
    # Said as an exclusion, so that the database keeps to the index that has the list's order.
    others = [service.code for service in radio.SERVICES.values() if service not in listed]
    return TransmitterFilter(request.GET, rows.exclude(service__in=others), request=request)


def transmitter_list(request: HttpRequest) -> HttpResponseBase:
    actor, filters = actor_of(request), _filter(request)
    listed, own = _listed_services(request), radio.services_for(actor)
    export = replace(TRANSMITTERS, columns=radio.columns_of(listed))
    if download := export_response(request, export, actor, filters.qs):
        return download
    page = paginate(request, sites.with_history(actor, filters.qs))
    choices = [("", "Ours"), *((s.code, s.label) for s in own), (EVERY_SERVICE, "All")]
    is_choice = len(own) > 1 or bool(request.GET.get("service"))
    filters.form.fields["service"].widget = (
        forms.Select(choices=choices) if is_choice else forms.HiddenInput()
    )
    unlisted = [service.code for service in radio.SERVICES.values() if service not in listed]
    the_map = Map("The transmitters in this list")
    points_url = f"{reverse('transmitter-points')}?{request.GET.urlencode()}"
    the_map.points_from(points_url, legend="Transmitter", shape="dot")
    context = {
        "title": "Transmitters",
        "filter": filters,
        "page": page,
        "standings": [Standing(transmitter) for transmitter in page.rows],
        "map": the_map,
        "export": export,
        "hides_some": sites.transmitters(actor).filter(service__in=unlisted).exists(),
    }
    return render(request, "stations/transmitters/list.html", context)


def transmitter_points(request: HttpRequest) -> HttpResponse:
    def describe(transmitter: Transmitter) -> dict[str, str]:
        return {
            "label": transmitter.name,
            "detail": f"{transmitter.licensee}\nOn {transmitter.tower}",
            "url": transmitter.get_absolute_url(),
        }

    return clustered(request, _filter(request).qs, describe)


def transmitter_detail(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    visible = sites.transmitters(actor)
    transmitter = get_object_or_404(sites.with_history(actor, visible), pk=pk)
    standing, service = Standing(transmitter), transmitter.radio
    insider = is_insider(actor, transmitter.licensee)
    opened = {window.opens: window for window in standing.windows}
    context = {
        "title": transmitter.name,
        "transmitter": transmitter,
        "standing": standing,
        "service": service,
        "powers": [
            (change, service.spell(change.watts), opened.get(change.day))
            for change in reversed(standing.history)
        ],
        "is_insider": insider,
        "flagged": [change for change in standing.history if insider and change.flag_reason],
        "stop": transmitter.stops.order_by("stopped_on").first() if insider else None,
        "can_maintain": can_maintain(actor, transmitter.licensee),
        "needs_plans": bool(notice_rules_for(service.code)),
        "moved_from": visible.filter(moved_to=transmitter).first(),
        "neighbours": visible.filter(tower=transmitter.tower, service=service.code).exclude(pk=pk),
        "pattern": format_pattern(transmitter.pattern),
        "map": drawings.tower_map(transmitter.tower, [standing]),
        "timeline": drawings.windows_timeline(transmitter.tower, [standing]),
    }
    return render(request, "stations/transmitters/detail.html", context)
