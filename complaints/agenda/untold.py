"""One line for each licensee that could not be told of its cases, for want of an address."""

from collections.abc import Sequence

from django.db.models import Q
from django.urls import reverse

from accounts.access import can_maintain
from accounts.models import Licensee
from accounts.selectors import case_addressees
from core.access import Actor, Role, has_role
from core.agenda import Item, Urgency, first_few, grouped
from notifications.failures import Failure, failures_of
from rulebook.phrases import spell_count


def needs_attention(actor: Actor) -> list[Item]:
    unaddressed = [one for one in failures_of(actor, Q(shared_with__isnull=False)) if not one.to]
    return first_few(
        grouped(unaddressed, lambda failure: failure.shared_with),
        lambda alike: _line(actor, alike),
        more="More licensees have not been told of their cases",
        more_url=f"{reverse('message-list')}?needs_attention=true",
    )


def _line(actor: Actor, alike: Sequence[Failure]) -> Item:
    licensee = Licensee.objects.get(pk=alike[0].shared_with or 0)
    cases = spell_count(len({one.topic for one in alike}), "case")
    title = f"{licensee} has not been told of {cases}"
    action, url = "Open the licensee", licensee.get_absolute_url()
    detail = "It has no e-mail address on file. Once it has one, it gets what it missed."
    if licensee.merged_into_id:
        detail = f"It had no e-mail address, and has been merged into {licensee.merged_into}."
        if has_role(actor, Role.STAFF):
            action, url = "See what failed", reverse("message-failures", args=[alike[0].message_id])
    elif case_addressees(licensee.pk):
        detail = "It had no e-mail address then, and has one now."
        if has_role(actor, Role.STAFF):
            action, url = "Send them", reverse("licensee-send-waiting", args=[licensee.pk])
    elif can_maintain(actor, licensee, Role.MANAGER):
        action, url = "Add a contact", reverse("licensee-contact-add", args=[licensee.pk])
    return Item(Urgency.NOW, title, detail, action, url)
