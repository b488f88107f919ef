from django.urls import reverse

from complaints.models.costs import Cost, Standing
from complaints.privacy.veil import Veil
from complaints.selectors import pending
from complaints.selectors.costs import open_disputes, refunds_due
from core.access import Actor, Role, has_role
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


def pending_lines(actor: Actor) -> list[Item]:
    """One line for each other licensee and each kind of answer, however many cases there are."""
    if (ours := actor.licensee_id) is None:
        return []
    action = "Accept or dispute" if has_role(actor, Role.MANAGER) else "See it"
    kinds = [
        (
            pending.unanswered(ours),
            ("other", "amount"),
            "{amount} with {other} awaits your acceptance",
            action,
        ),
        (
            pending.disputed_claims(ours),
            ("licensee", "amount"),
            "{other} disputes {amount}",
            "Read and reply",
        ),
        (
            pending.removed_claims(ours),
            ("licensee", "removed"),
            "{amount} that you claimed from {other} was removed",
            "See why",
        ),
    ]
    lines = []
    for changes, (side, column), title, cure in kinds:
        for tally in pending.tallies(changes, side, column):
            last = changes.filter(**{side: tally.other_id}).latest("id")
            cause = last.removed_by if column == "removed" else f"{last.caused_by}: {last.why}"
            if tally.count > 1:
                cause = f"{tally.count:,} changes. The latest is by {cause}"
            lines.append(
                Item(
                    Urgency.WAITING,
                    title.format(amount=money(tally.amount), other=tally.other_name),
                    cause,
                    cure,
                    reverse("statement-pending", args=[tally.other_id]),
                )
            )
    return lines


def needs_attention(actor: Actor) -> list[Item]:
    veil = Veil.of(actor)
    disputes = veil.over(open_disputes(actor).select_related("complaint", "licensee")[FEW])
    refunds = veil.over(refunds_due(actor).select_related("complaint")[FEW])
    the_rest = reverse("cost-open-items")
    return [
        *first_few(
            refunds,
            refund_line,
            more="More refunds are due",
            more_url=the_rest,
            among=refunds_due(actor),
        ),
        *first_few(
            disputes,
            dispute_line,
            more="More shares are disputed",
            more_url=the_rest,
            among=open_disputes(actor),
        ),
        *pending_lines(actor),
    ]
