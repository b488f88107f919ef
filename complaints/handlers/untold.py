from collections.abc import Sequence

from accounts.models import Licensee, User
from complaints.services.untold import follow_new_addresses
from core.events import Handler
from core.models import Event


def addresses_changed(events: Sequence[Event]) -> None:
    by_hand = [event for event in events if not event.imported]
    users = User.objects.filter(pk__in={e.topic_id for e in by_hand if e.topic.startswith("user:")})
    ids = {event.topic_id for event in by_hand if event.topic.startswith("licensee:")}
    for licensee in Licensee.objects.filter(pk__in={*ids, *(user.licensee_id for user in users)}):
        follow_new_addresses(licensee, events[-1].pk)


HANDLERS: dict[str, Handler] = dict.fromkeys(
    (
        *("contact.added", "contact.changed", "contact.removed", "contact.confirmed"),
        *("user.added", "user.changed"),
    ),
    addresses_changed,
)
