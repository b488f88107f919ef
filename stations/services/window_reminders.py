"""One reminder before each one-year window closes."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils.formats import date_format

from accounts.selectors import colleagues
from core.access import Role, has_role
from core.days import earliest_today, latest_today, today_by_column
from core.text import absolute_url
from notifications.services import Draft, queue_messages, render_text
from stations.filters.sites import CLOSING_SOON
from stations.models.sites import PowerChange, Source

WINDOWS_NAMED = 25


def send_window_reminders() -> None:
    """One missed in downtime goes with the next sweep, for as long as its window is open."""
    for licensee_id in set(_due().values_list("transmitter__licensee", flat=True)):
        _remind(licensee_id)


def _due() -> QuerySet[PowerChange]:
    """An import is history, and starts no reminder."""
    # The first range can use an index, and the second is exact.
    anywhere = (earliest_today(), latest_today() + CLOSING_SOON)
    zone = "transmitter__tower__time_zone"
    closing = PowerChange.objects.filter(window_ends_on__range=anywhere).filter(
        window_ends_on__range=(today_by_column(zone), today_by_column(zone, plus=CLOSING_SOON))
    )
    return closing.exclude(source=Source.IMPORT).exclude(reminded_of=F("window_ends_on"))


@transaction.atomic
def _remind(licensee_id: int) -> None:
    # Read under the lock: of two sweeps at once, one finds nothing left.
    theirs = _due().filter(transmitter__licensee=licensee_id).select_related("transmitter__tower")
    claimed = theirs.select_for_update(of=["self"], skip_locked=True)
    changes = list(claimed.order_by("window_ends_on", "id"))
    if not changes:
        return
    for change in changes:
        change.reminded_of = change.window_ends_on
    PowerChange.objects.bulk_update(changes, ["reminded_of"], batch_size=500)
    first, subject, body = changes[0], _subject(changes), _body(changes, licensee_id)
    queue_messages(
        Draft(
            key=f"window-reminder:{first.pk}:{first.window_ends_on}:user:{user.pk}",
            kind="reminder",
            to=user.email,
            to_name=user.name,
            subject=subject,
            body=body,
            # Not the transmitter's own topic, whose history every licensee reads.
            topic=f"window:{first.pk}",
            licensee_id=licensee_id,
        )
        for user in colleagues(licensee_id)
        if has_role(user, Role.STAFF)
    )


def _subject(changes: Sequence[PowerChange]) -> str:
    first, others = changes[0], len(changes) - 1
    last_day = date_format(first.window_ends_on or first.day)
    rest = f", and {others:,} more soon" if others else ""
    return f"The window of {first.transmitter} closes on {last_day}{rest}"


def _body(changes: Sequence[PowerChange], licensee_id: int) -> str:
    listing = f"{reverse('transmitter-list')}?licensee={licensee_id}&state=window_closing"
    context = {
        "lines": [(one, absolute_url(one.get_absolute_url())) for one in changes[:WINDOWS_NAMED]],
        "more": len(changes[WINDOWS_NAMED:]),
        "all_url": absolute_url(listing),
    }
    return render_text("stations/mail/window_reminder.txt", context)
