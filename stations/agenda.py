"""What a licensee's own transmitters put on Today and on the calendar."""

from datetime import date

from django.db.models import BigIntegerField, QuerySet
from django.db.models.functions import Cast
from django.urls import reverse
from django.utils.formats import date_format

from accounts.selectors import today_of
from core.access import Actor, Role, has_role
from core.agenda import FEW, CalendarEntry, Item, Urgency, first_few
from stations.filters.sites import CLOSING_SOON
from stations.models.sites import PowerChange


def needs_attention(actor: Actor) -> list[Item]:
    today = today_of(actor)
    flagged = PowerChange.objects.exclude(flag_reason="").filter(plan_name="", flag_reviewed=False)
    undated = PowerChange.objects.filter(effective_date=None)
    kinds = [
        ("flagged", _flagged, _own(actor, flagged), "More changes went ahead without a plan"),
        (
            "window_closing",
            _closing,
            _window_ends(actor, today, today + CLOSING_SOON),
            "More windows are about to close",
        ),
    ]
    if has_role(actor, Role.STAFF):
        kinds.append(("undated", _undated, _own(actor, undated), "More on-air dates are unknown"))
    listing = f"{reverse('transmitter-list')}?licensee={actor.licensee_id}&state="
    return [
        item
        for state, line, rows, more in kinds
        for item in first_few(rows[FEW], line, more=more, more_url=listing + state)
    ]


def calendar_entries(actor: Actor, first: date, last: date) -> list[CalendarEntry]:
    return [
        CalendarEntry(
            f"window-{change.pk}",
            change.window_ends_on,
            f"Last day of the window of {change.transmitter}",
            _opened(change),
            change.get_absolute_url(),
            is_legal=True,
        )
        for change in _window_ends(actor, first, last)
        if change.window_ends_on
    ]


def _own(actor: Actor, changes: QuerySet[PowerChange]) -> QuerySet[PowerChange]:
    # The cast hides the licensee's index, so that the few changes are found by their own and
    # not by a walk through every transmitter that the licensee has.
    own = changes.alias(owner=Cast("transmitter__licensee", BigIntegerField())).filter(
        owner=actor.licensee_id or 0
    )
    return own.select_related("transmitter__tower").order_by("transmitter_id", "id")


def _window_ends(actor: Actor, first: date, last: date) -> QuerySet[PowerChange]:
    ending = PowerChange.objects.filter(window_ends_on__range=(first, last))
    return _own(actor, ending).order_by("window_ends_on", "id")


def _opened(change: PowerChange) -> str:
    return f"On {change.transmitter.tower}, {change}."


def _flagged(change: PowerChange) -> Item:
    title = f"{change.transmitter} went ahead without a plan"
    detail = f"{change}. No advance notice is on record."
    return Item(Urgency.NOW, title, detail, "Review", change.get_absolute_url())


def _closing(change: PowerChange) -> Item:
    title = f"The window of {change.transmitter} is about to close"
    last_day = f" Its last day is {date_format(end)}." if (end := change.window_ends_on) else ""
    detail = f"{_opened(change)}{last_day} Log any complaints that you have heard of."
    url = change.get_absolute_url()
    return Item(Urgency.SOON, title, detail, "See the window", url, change.window_ends_on)


def _undated(change: PowerChange) -> Item:
    title = f"The on-air date of {change.transmitter} is unknown"
    detail = "Complaints inside its contour cannot be decided without it."
    url = reverse("power-date", args=[change.pk])
    return Item(Urgency.WAITING, title, detail, "Give the date", url)
