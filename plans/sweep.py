from django.db.models import F

from core.days import today_by_column
from plans.models.notices import NoticeState, Recipient
from plans.models.plans import OPEN, Plan
from plans.services.alerts import send_reminders
from plans.services.clock import update_clocks
from plans.services.refresh import refresh_plans


def run() -> None:
    # Licences expire with no event, so each open plan is looked at afresh once a day.
    stale = Plan.objects.filter(status__in=OPEN).exclude(refreshed_on=today_by_column("time_zone"))
    if ids := list(stale.values_list("pk", flat=True)):
        refresh_plans(ids)
    # Nor is there one when setting up a mail server, or removing it, moves the outbox.
    unsent = Recipient.objects.filter(state__in=[NoticeState.HELD, NoticeState.QUEUED])
    moved = unsent.exclude(notice__message__state=F("state")).values_list("plan_id", flat=True)
    if behind := set(moved):
        update_clocks(behind)
    send_reminders()
