"""A case's costs."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from accounts.models import Licensee
from accounts.selectors import maintainable_licensees, today_of
from complaints.access import acting_licensee_id, require_party
from complaints.agenda.costs import dispute_line, refund_line
from complaints.forms.costs import CostForm, OutlayForm, RefundForm
from complaints.models.cases import Complaint
from complaints.models.costs import Cost
from complaints.privacy.veil import Veil, shown
from complaints.selectors.cases import get_case
from complaints.selectors.costs import open_disputes, refunds_due, visible_costs
from complaints.selectors.party_links import live_links
from complaints.selectors.pending import awaiting_on, tallies
from complaints.selectors.shares import case_costs, invitees
from complaints.selectors.splits import describe_split
from complaints.services import costs as services
from core.access import Actor, Role, actor_of, has_role
from core.forms import ReasonForm
from core.templatetags.figures import money
from core.views import form_page, posted

_MOST_OPEN_ITEMS = 200


def costs_url(case: Complaint) -> str:
    return reverse("case-costs", args=[case.pk])


def _payers(actor: Actor, case: Complaint) -> QuerySet[Licensee]:
    parties = case.parties.filter(disclosed=True).values("licensee")
    return maintainable_licensees(actor).filter(pk__in=parties)


def _get_cost(actor: Actor, pk: int) -> Cost:
    costs = visible_costs(actor).select_related("complaint", "paid_by")
    return Veil.of(actor).one(get_object_or_404(costs, pk=pk))


@require_safe
def case_costs_page(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    case = get_case(actor, pk)
    costs, links = case_costs(case), live_links(case)
    own = costs.share_of(actor.licensee_id)
    has_someone_to_answer = own and own.pays and len(costs.shares) > 1
    context = {
        "title": f"Costs of {case}",
        "case": case,
        "costs": costs,
        "split": describe_split(case),
        "entries": shown(
            case, case.ledger.select_related("cost", "licensee", "owed_to").order_by("id")
        ),
        "speaks_for": set(_payers(actor, case).values_list("pk", flat=True)),
        "may_answer": has_someone_to_answer and has_role(actor, Role.MANAGER),
        "to_accept": tallies(awaiting_on(case, actor.licensee_id or 0), "other"),
        "handles_links": has_role(actor, Role.STAFF, case.licensee_id),
        "link_holders": [
            (share.licensee, links.get(share.licensee.pk), share.has_account)
            for share in costs.shares
            if share.party.disclosed and (not share.has_account or share.licensee.pk in links)
        ],
        "invitees": [(one, links.get(one.licensee.pk)) for one in invitees(case, costs)],
    }
    return render(request, "complaints/costs/case.html", context)


def add_cost(request: HttpRequest, pk: int, *, by_complainant: bool = False) -> HttpResponse:
    actor = actor_of(request)
    case = get_case(actor, pk)
    require_party(actor, case)

    def submit(data: dict[str, Any]) -> str:
        services.record_cost(actor=actor, case=case, **{"paid_by": None, **data})
        return costs_url(case)

    form = (OutlayForm if by_complainant else CostForm)(
        posted(request),
        payers=_payers(actor, case),
        initial={"paid_by": acting_licensee_id(actor, case), "spent_on": today_of(actor)},
    )
    title, intro = "Record a cost", "It is split among the licensees that owe or cover the case."
    if by_complainant:
        title = "Record what the complainant spent"
        intro = "The complainant pays nothing, so this stays on Today until it is refunded."
    return form_page(
        request,
        form,
        submit,
        title=f"{title} on {case}",
        intro=intro,
        button="Record it",
        done="The cost is recorded.",
        back=costs_url(case),
    )


def refund_cost(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    cost = _get_cost(actor, pk)
    case = cost.complaint
    require_party(actor, case)

    def submit(data: dict[str, Any]) -> str:
        services.refund_cost(actor=actor, cost=cost, **data)
        return costs_url(case)

    initial = {"paid_by": acting_licensee_id(actor, case), "refunded_on": today_of(actor)}
    return form_page(
        request,
        RefundForm(posted(request), payers=_payers(actor, case), initial=initial),
        submit,
        title=f"Record the refund on {case}",
        intro=f"The complainant spent {money(cost.amount)}: {cost}",
        button="Record the refund",
        done="The refund is recorded, and is shared like any other cost.",
        back=costs_url(case),
    )


def void_cost(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    cost = _get_cost(actor, pk)
    services.require_may_void(actor, cost)

    def submit(data: dict[str, Any]) -> str:
        services.void_cost(actor=actor, cost=cost, **data)
        return costs_url(cost.complaint)

    return form_page(
        request,
        ReasonForm(posted(request)),
        submit,
        title=f"Void a cost on {cost.complaint}",
        intro=f"{cost}, {money(cost.amount)}. It stays on record, and its shares are reversed.",
        button="Void it",
        done="The cost is voided.",
        back=costs_url(cost.complaint),
    )


@require_safe
def open_items(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    refunds = refunds_due(actor).select_related("complaint")[:_MOST_OPEN_ITEMS]
    disputes = open_disputes(actor).select_related("complaint", "licensee")[:_MOST_OPEN_ITEMS]
    veil = Veil.of(actor)
    context = {
        "title": "Refunds and disputes",
        "items": [*map(refund_line, veil.over(refunds)), *map(dispute_line, veil.over(disputes))],
        "most": _MOST_OPEN_ITEMS,
    }
    return render(request, "complaints/statements/open_items.html", context)
