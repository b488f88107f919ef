"""Today's lines for cases that wait on a fact or a decision."""

from collections.abc import Callable

from django.urls import reverse

from complaints.models.cases import Complaint
from complaints.selectors.cases import needing
from complaints.selectors.splits import determinations_in_force
from core.access import Actor, Role, has_role
from core.agenda import FEW, Item, Urgency, first_few
from rulebook.findings import Missing
from rulebook.phrases import spell_list


def needs_attention(actor: Actor) -> list[Item]:
    def link(route: str, case: Complaint, role: Role, action: str) -> tuple[str, str]:
        if has_role(actor, role):
            return action, reverse(route, args=[case.pk])
        return "Open the case", case.get_absolute_url()

    def to_disclose(case: Complaint) -> Item:
        return Item(
            Urgency.NOW,
            f"{case}: another licensee now has a part, and has not been told",
            case.determination.headline,
            *link("complaint-disclose", case, Role.STAFF, "Disclose"),
        )

    def to_review(case: Complaint) -> Item:
        return Item(
            Urgency.WAITING,
            f"{case}: its determination needs a review",
            case.review_cause,
            *link("complaint-review", case, Role.MANAGER, "Review"),
        )

    def to_complete(case: Complaint) -> Item:
        missing = case.determination.found.missing
        action = link("complaint-edit", case, Role.STAFF, "Add the facts")
        if Missing.ON_AIR_DATE in missing:
            action = "Open the case", case.get_absolute_url()
        title = f"{case}: needs {spell_list(fact.label for fact in missing)}"
        return Item(Urgency.WAITING, title, case.complainant, *action)

    return [
        *_lines(actor, "disclosure", to_disclose, "More cases wait to be disclosed"),
        *_lines(actor, "review", to_review, "More determinations need a review"),
        *_lines(actor, "facts", to_complete, "More cases are missing facts"),
    ]


def _lines(actor: Actor, need: str, line: Callable[[Complaint], Item], more: str) -> list[Item]:
    cases = list(needing(actor, need, Complaint.objects.all()).order_by("received_date")[FEW])
    if not cases:
        return []
    in_force = determinations_in_force([case.pk for case in cases])
    for case in cases:
        case.determination = in_force[case.pk]
    return first_few(cases, line, more=more, more_url=f"{reverse('complaint-list')}?needs={need}")
