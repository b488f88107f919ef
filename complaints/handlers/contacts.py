from collections.abc import Sequence

from accounts.models import Licensee, User
from complaints.services.fresh_links import send_fresh_links
from core.events import Handler
from core.models import Event


def contacts_changed(events: Sequence[Event]) -> None:
    for licensee in Licensee.objects.filter(pk__in={event.topic_id for event in events}):
        confirmers = {
            event.private_to
            for event in events
            if event.topic_id == licensee.pk and event.action == "contact.confirmed"
        }
        send_fresh_links(licensee, events[-1].pk, confirmers)


def password_chosen(events: Sequence[Event]) -> None:
    """An invitation to cover a case is answered by link, even by a licensee that can sign in."""
    users = User.objects.filter(pk__in={event.topic_id for event in events})
    for licensee in Licensee.objects.filter(pk__in=users.values("licensee")):
        send_fresh_links(licensee, events[-1].pk)


HANDLERS: dict[str, Handler] = {
    **dict.fromkeys(
        ("contact.added", "contact.changed", "contact.removed", "contact.confirmed"),
        contacts_changed,
    ),
    "user.password": password_chosen,
}
