from collections.abc import Collection, Sequence

from complaints.models.cases import Complaint
from complaints.models.work import UNSETTLED, Shutdown, ShutdownState
from complaints.services.work import answers, standing
from core import writes
from core.access import PRODUCT
from core.events import Handler
from core.models import Event
from notifications.models import Incoming, Letter


def _about_cases(events: Sequence[Event]) -> list[Event]:
    return [event for event in events if event.topic.startswith("complaint:")]


def reconsider_shutdowns(events: Sequence[Event]) -> None:
    live = Shutdown.objects.filter(
        complaint__in={event.topic_id for event in _about_cases(events)},
        state__in=[*UNSETTLED, ShutdownState.STOPPED],
    )
    for case in Complaint.objects.filter(pk__in=live.values("complaint")).order_by("id"):
        standing.reconsider(PRODUCT, writes.lock(case))


def file_replies(events: Sequence[Event]) -> None:
    case_ids = {event.object_id: event.topic_id for event in _about_cases(events)}
    if others := {event.object_id for event in events} - case_ids.keys():
        case_ids |= _first_cases(others)
    arrivals = Incoming.objects.filter(pk__in=case_ids).select_related("message").defer("raw")
    answers.file_replies((case_ids[mail.pk], mail) for mail in arrivals)


def _first_cases(incoming_ids: Collection[int]) -> dict[int, int]:
    """A reply to a mail that lists cases is filed under the first, so that somebody reads it."""
    listed = Letter.objects.filter(
        message__incoming__in=incoming_ids, topic__startswith="complaint:"
    ).order_by("-id")
    rows = listed.values_list("message__incoming", "topic")
    return {incoming_id: int(topic.partition(":")[2]) for incoming_id, topic in rows}


HANDLERS: dict[str, Handler] = {
    "complaint.changed": reconsider_shutdowns,
    "offender.named": reconsider_shutdowns,
    "determination.made": reconsider_shutdowns,
    "party.disclosed": reconsider_shutdowns,
    "reply.received": file_replies,
    "unclear.received": file_replies,
    "incoming.reconsidered": file_replies,
}
