"""A private iCalendar feed, at a signed link because calendar apps cannot sign in."""

from datetime import timedelta
from urllib.parse import urlsplit

import icalendar
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from accounts.links import Purpose
from accounts.models import User
from core import audit, writes
from core.agenda import CalendarEntry
from core.text import absolute_url
from dashboard.calendar.selectors import entries
from notifications.text import one_line

FEED = Purpose("calendar", "calendar-link", None, "Make a new address on the Calendar page.")
PAST = timedelta(days=90)
FUTURE = timedelta(days=730)
_LONGEST_TEXT = 1000


def feed_url(user: User) -> str:
    link = FEED.live(audit.topic_of(user)).last()
    return FEED.url(link) if link else ""


@transaction.atomic
def start_feed(*, actor: User) -> str:
    """A new address. Any earlier one stops working."""
    stop_feed(actor=actor)
    audit.record(audit.draft(actor, "feed.started", actor, "Made a calendar feed address"))
    return FEED.url(FEED.issue(audit.topic_of(actor)))


@transaction.atomic
def stop_feed(*, actor: User) -> None:
    writes.lock(actor)
    if FEED.revoke(audit.topic_of(actor)):
        audit.record(audit.draft(actor, "feed.stopped", actor, "Revoked a calendar feed address"))


def render_feed(user: User) -> bytes:
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//RF Docket//Deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", "RF Docket deadlines")
    with timezone.override(user.zone):
        today = user.licensee.today
        for entry in entries(user, today - PAST, today + FUTURE):
            calendar.add_component(_event(entry))
    return bytes(calendar.to_ical())


def _event(entry: CalendarEntry) -> icalendar.Event:
    label, url = "Legal date" if entry.is_legal else "Own target", absolute_url(entry.url)
    event = icalendar.Event()
    event.add("uid", f"{entry.uid}@{urlsplit(settings.RFDOCKET_BASE_URL).hostname}")
    event.add("dtstamp", timezone.now())
    # Whole days, so that no reader's time zone can shift one.
    event.add("dtstart", entry.day)
    event.add("dtend", entry.day + timedelta(days=1))
    event.add("summary", f"{one_line(entry.title, _LONGEST_TEXT)} ({label.lower()})")
    event.add("description", f"{one_line(entry.detail, _LONGEST_TEXT)}\n{url}")
    event.add("url", url)
    event.add("categories", [label])
    event.add("transp", "TRANSPARENT")
    return event
