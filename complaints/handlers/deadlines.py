from collections.abc import Sequence

from complaints.models.cases import Complaint
from complaints.services.targets import update_targets
from core.events import Handler
from core.models import Event

_LOGGED = "complaint.logged"
_CHANGES_WHO_PAYS = (_LOGGED, "determination.made", "party.disclosed", "complaint.reopened")
_CHANGES_PROGRESS = (
    "contact.recorded",
    "visit.recorded",
    "activity.struck",
    "remedy.tried",
    "remedy.struck",
    "complaint.changed",
    "complaint.resolved",
    "complaint.confirmed",
    "complaint.not_fixed",
    "complaint.closed",
)


def case_moved(events: Sequence[Event]) -> None:
    """An import starts no target, though it may settle one on a case that was logged here."""
    logged = {event.topic_id for event in events if event.action == _LOGGED}
    starting = {
        event.topic_id
        for event in events
        if event.action in _CHANGES_WHO_PAYS and not event.imported
    }
    cases = Complaint.objects.filter(pk__in={event.topic_id for event in events}, imported=False)
    locked = cases.select_for_update(of=["self"], no_key=True).order_by("pk")
    for case in locked.select_related("licensee"):
        update_targets(case=case, just_logged=case.pk in logged, may_start=case.pk in starting)


HANDLERS: dict[str, Handler] = dict.fromkeys((*_CHANGES_WHO_PAYS, *_CHANGES_PROGRESS), case_moved)
