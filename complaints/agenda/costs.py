from django.urls import reverse

from complaints.models.costs import Cost, Standing
from complaints.selectors.costs import open_disputes, refunds_due
from core.access import Actor
from core.agenda import FEW, Item, Urgency, first_few
from core.templatetags.figures import money


def dispute_line(standing: Standing) -> Item:
    return Item(
        Urgency.WAITING,
        f"{standing.licensee} disputes its share of {standing.complaint}",
        f"{money(standing.amount)}: {standing.comment[:150]}",
        "Reply",
        reverse("dispute-reply", args=[standing.complaint_id, standing.licensee_id]),
    )


def refund_line(cost: Cost) -> Item:
    return Item(
        Urgency.NOW,
        f"The complainant in {cost.complaint} is due a refund of {money(cost.amount)}",
        cost.description,
        "Record the refund",
        reverse("cost-refund", args=[cost.pk]),
    )


def needs_attention(actor: Actor) -> list[Item]:
    disputes = open_disputes(actor).select_related("complaint", "licensee")[FEW]
    refunds = refunds_due(actor).select_related("complaint")[FEW]
    the_rest = reverse("cost-open-items")
    return [
        *first_few(refunds, refund_line, more="More refunds are due", more_url=the_rest),
        *first_few(disputes, dispute_line, more="More shares are disputed", more_url=the_rest),
    ]
