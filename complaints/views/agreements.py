from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from accounts.selectors import today_of
from complaints.exports.costs import AGREEMENTS
from complaints.forms.costs import AgreementForm
from complaints.selectors.agreements import (
    agreement_events,
    licensees_on,
    sees_agreements,
    shared_towers,
    visible_agreements,
)
from complaints.services import agreements as services
from core.access import Actor, actor_of
from core.forms import ReasonForm
from core.paging import paginate
from core.tables import export_response
from core.views import form_page, posted
from stations.models.sites import Tower


def _get_tower(actor: Actor, pk: int) -> Tower:
    tower = get_object_or_404(Tower, pk=pk)
    if not sees_agreements(actor, tower):
        raise Http404("Only the licensees on a tower see its agreements.")
    return tower


@require_safe
def agreement_list(request: HttpRequest) -> HttpResponseBase:
    actor = actor_of(request)
    if download := export_response(request, AGREEMENTS, actor, visible_agreements(actor)):
        return download
    page = paginate(request, shared_towers(actor))
    begun = visible_agreements(actor).filter(
        tower__in=page.rows, effective_from__lte=today_of(actor)
    )
    in_force = {agreement.tower_id: agreement for agreement in begun.order_by("effective_from")}
    context = {
        "title": "Sharing agreements",
        "page": page,
        "export": AGREEMENTS,
        "rows": [(tower, in_force.get(tower.pk)) for tower in page.rows],
    }
    return render(request, "complaints/agreements/list.html", context)


@require_safe
def tower_agreements(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    tower = _get_tower(actor, pk)
    context = {
        "title": f"Cost sharing on {tower}",
        "tower": tower,
        "licensees": licensees_on(tower),
        "agreements": visible_agreements(actor).filter(tower=tower),
        "entries": [(event, ()) for event in agreement_events(actor, tower)],
    }
    return render(request, "complaints/agreements/tower.html", context)


def add_agreement(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    tower = _get_tower(actor, pk)
    services.require_may_agree(actor, tower)
    form = AgreementForm(
        posted(request), licensees=licensees_on(tower), initial={"effective_from": tower.today}
    )
    return form_page(
        request,
        form,
        lambda data: services.add_agreement(
            actor=actor,
            tower=tower,
            effective_from=data["effective_from"],
            method=data["method"],
            percentages=form.percentages(),
            note=data["note"],
        ),
        title=f"Record an agreement for {tower}",
        intro=(
            "Cases already received since that day get adjusting entries, which a licensee that "
            "loses by them must accept. The parties are told by e-mail. Nobody else can read it."
        ),
        button="Record the agreement",
        done="The agreement is recorded.",
        back=reverse("tower-agreements", args=[tower.pk]),
        foresee=True,
    )


def remove_agreement(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    agreement = get_object_or_404(visible_agreements(actor), pk=pk)
    services.require_may_agree(actor, agreement.tower)

    def submit(data: dict[str, Any]) -> str:
        services.remove_agreement(actor=actor, agreement=agreement, **data)
        return agreement.get_absolute_url()

    return form_page(
        request,
        ReasonForm(posted(request)),
        submit,
        title=f"Remove an agreement for {agreement.tower}",
        intro=(
            "This is for one recorded by mistake: the cases that it governed are split again. To "
            "end an agreement, record an equal split from a later day instead."
        ),
        button="Remove it",
        done="The agreement is removed.",
        back=agreement,
        foresee=True,
    )
