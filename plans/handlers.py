"""What plans do when mail moves, or the records that they rest on change."""

from collections.abc import Sequence

from accounts.models import User
from core import audit
from core.access import COMMAND_LINE, PRODUCT
from core.events import Handler
from core.models import Event
from core.text import name_key
from plans.models.notices import NoticeSite
from plans.models.plans import OPEN, Plan
from plans.services.batches import grouped
from plans.services.clock import update_clocks
from plans.services.refresh import refresh_open_plans, refresh_plans
from plans.services.sending import send_to_corrected
from stations.models.areas import AreaHolder
from stations.models.sites import Transmitter


def follow_mail(events: Sequence[Event]) -> None:
    if notice_ids := [event.topic_id for event in _about_notices(events)]:
        sites = NoticeSite.objects.filter(notice__in=notice_ids)
        pairs = list(sites.values_list("plan_id", "notice__holder_id"))
        update_clocks({plan for plan, _ in pairs}, {holder for _, holder in pairs})


def take_replies(events: Sequence[Event]) -> None:
    """A reply is no receipt until staff confirm it, so it is only noted on the plans it holds."""
    notice_ids = {event.topic_id for event in _about_notices(events)}
    sites = NoticeSite.objects.filter(notice__in=notice_ids).select_related("plan", "notice")
    audit.record(
        *(
            audit.draft(PRODUCT, "plan.answered", site.plan, f"A reply came to {site.notice}.")
            for site in sites.defer("notice__body")
        )
    )


def follow_areas(events: Sequence[Event]) -> None:
    about_holders = [event for event in events if event.model == AreaHolder._meta.label_lower]
    by_hand = [event for event in about_holders if not event.imported]
    if len(by_hand) < len(events):
        refresh_open_plans()
    for user_id, theirs in grouped(by_hand, lambda event: event.actor_id).items():
        actor = COMMAND_LINE if user_id is None else User.objects.get(pk=user_id)
        send_to_corrected(actor=actor, holder_ids={event.object_id for event in theirs})


def follow_stations(events: Sequence[Event]) -> None:
    """A plan is new, a move or a rise only by comparison with the station records."""
    ids = {event.topic_id for event in events if event.topic.startswith("transmitter:")}
    names = set(Transmitter.objects.filter(pk__in=ids).values_list("licensee_id", "name_key"))
    plans = Plan.objects.filter(status__in=OPEN, licensee__in={owner for owner, _ in names})
    touched = [
        plan.pk
        for plan in plans.only("licensee", "transmitter", "transmitter_name")
        if plan.transmitter_id in ids
        or (plan.licensee_id, name_key(plan.transmitter_name)) in names
    ]
    if touched:
        refresh_plans(touched)


def refresh_all(events: Sequence[Event]) -> None:
    refresh_open_plans()


def _about_notices(events: Sequence[Event]) -> list[Event]:
    return [event for event in events if event.topic.startswith("notice:")]


HANDLERS: dict[str, Handler] = {
    "message.accepted": follow_mail,
    "message.delayed": follow_mail,
    "message.bounced": follow_mail,
    "message.refused": follow_mail,
    "message.cancelled": follow_mail,
    "message.queued": follow_mail,
    "reply.received": take_replies,
    "areas.changed": follow_areas,
    "rule.ended": refresh_all,
    "transmitter.removed": refresh_all,
    "transmitter.added": follow_stations,
    "transmitter.changed": follow_stations,
    "power.added": follow_stations,
    "power.changed": follow_stations,
    "power.removed": follow_stations,
}
