from django.urls import reverse

from accounts import selectors
from core.access import Actor, Role, has_role
from core.agenda import FEW, Item, Urgency, first_few


def needs_attention(actor: Actor) -> list[Item]:
    if actor.licensee_id is None or not has_role(actor, Role.MANAGER):
        return []
    return first_few(
        selectors.unconfirmed_contacts().filter(licensee_id=actor.licensee_id)[FEW],
        lambda contact: Item(
            Urgency.WAITING,
            f"Is {contact} your contact?",
            "Another licensee entered it. It gets no mail until you confirm it.",
            "Check it",
            reverse("licensee-contact-edit", args=[contact.pk]),
        ),
        more="More contacts wait to be confirmed",
        more_url=reverse("licensee-detail", args=[actor.licensee_id]),
    )
