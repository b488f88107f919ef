"""Adding, correcting, moving and removing a transmitter."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts.access import require_maintainer
from core.access import Role, actor_of, require_role
from core.forms import ReasonForm
from core.views import form_page, posted
from stations import drawings, radio
from stations.forms.sites import CorrectionForm, MoveForm, NewTransmitterForm
from stations.models.sites import Transmitter, tower_label
from stations.patterns import format_pattern
from stations.selectors import sites
from stations.services import transmitters as services
from stations.standing import Standing

FORM = "stations/transmitters/form.html"
SUGGESTED_TOWERS = 300


def maintained(request: HttpRequest, pk: int) -> Transmitter:
    actor = actor_of(request)
    transmitter = get_object_or_404(sites.transmitters(actor), pk=pk)
    require_maintainer(actor, transmitter.licensee)
    return transmitter


def _place_aids(request: HttpRequest, *nearby: tuple[float, float]) -> dict[str, Any]:
    newest = sites.towers(actor_of(request)).order_by("-id").values_list("name", flat=True)
    return {
        "map": drawings.pin_map(reverse("tower-points"), *nearby),
        "tower_names": sorted(set(map(tower_label, newest[:SUGGESTED_TOWERS]))),
    }


def _facts(transmitter: Transmitter) -> dict[str, Any]:
    names = ("name", "station_class", "version", *radio.BROADCAST_DETAILS)
    facts = {name: getattr(transmitter, name) for name in names}
    return facts | {"pattern": format_pattern(transmitter.pattern)}


def transmitter_add(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    require_role(actor, Role.STAFF)
    offered = radio.services_for(actor)
    service = radio.SERVICES.get(request.GET.get("service", ""), offered[0])
    asked = request.GET.get("tower", "")
    tower = (
        sites.towers(actor).filter(pk=asked).first()
        if asked.isdecimal() and len(asked) < 19
        else None
    )
    initial: dict[str, Any] = {}
    if tower:
        initial = {"tower": str(tower), "latitude": tower.latitude, "longitude": tower.longitude}
    if licensee := request.GET.get("licensee"):
        initial["licensee"] = licensee
    form = NewTransmitterForm(posted(request), service=service, actor=actor, initial=initial)
    del form.fields["version"]
    aids = _place_aids(request, *([tower.position] if tower else []))
    return form_page(
        request,
        form,
        lambda data: services.add_transmitter(actor=actor, service=service.code, **data),
        title="Add a transmitter",
        done="Transmitter added.",
        back=tower or reverse("transmitter-list"),
        template=FORM,
        context={"offered": offered, **aids},
        foresee=True,
    )


def transmitter_edit(request: HttpRequest, pk: int) -> HttpResponse:
    transmitter = maintained(request, pk)
    place = dict(zip(("latitude", "longitude"), transmitter.position, strict=True))
    initial = _facts(transmitter) | place | {"tower": str(transmitter.tower)}
    return form_page(
        request,
        CorrectionForm(posted(request), service=transmitter.radio, initial=initial),
        lambda data: services.correct_transmitter(
            actor=actor_of(request), transmitter=transmitter, **data
        ),
        title=f"Correct {transmitter}",
        intro="This mends a mistake, for the past too: open cases that it touches are reassessed, "
        "and closed ones are flagged. If the transmitter has changed place, record a move instead.",
        done="Transmitter corrected.",
        back=transmitter,
        template=FORM,
        context=_place_aids(request, transmitter.position),
        foresee=True,
    )


def transmitter_move(request: HttpRequest, pk: int) -> HttpResponse:
    transmitter = maintained(request, pk)
    service = transmitter.radio
    power = service.from_watts(Standing(transmitter).watts) or None
    form = MoveForm(
        posted(request), service=service, initial=_facts(transmitter) | {"watts": power}
    )
    del form.fields["version"]
    return form_page(
        request,
        form,
        lambda data: services.move_transmitter(
            actor=actor_of(request), transmitter=transmitter, **data
        ),
        title=f"Record a move of {transmitter}",
        intro="A move ends this transmitter and starts another, with a window of its own. "
        "Earlier cases keep the old place.",
        button="Record the move",
        done="Move recorded.",
        back=transmitter,
        template=FORM,
        context=_place_aids(request, transmitter.position),
        foresee=True,
    )


def transmitter_remove(request: HttpRequest, pk: int) -> HttpResponse:
    transmitter = maintained(request, pk)

    def submit(data: dict[str, Any]) -> str:
        services.remove_transmitter(actor=actor_of(request), transmitter=transmitter, **data)
        return transmitter.tower.get_absolute_url()

    return form_page(
        request,
        ReasonForm(posted(request)),
        submit,
        title=f"Remove {transmitter}",
        intro="Remove only a transmitter that was entered by mistake: cases are reassessed as if "
        "it had never been. For one that has closed down, record a power of 0.",
        button="Remove",
        done="Transmitter removed.",
        back=transmitter,
        foresee=True,
    )
