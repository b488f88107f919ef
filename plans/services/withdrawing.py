"""Mail that is no longer wanted must not go later, or linger as a failure. What has gone stays."""

from collections.abc import Collection

from django.db.models import Exists, OuterRef, QuerySet

from core.access import PRODUCT
from notifications.services import cancel_message
from plans.models.notices import Notice
from plans.models.plans import Plan
from plans.selectors.notices import live_recipients


def withdraw_replaced(notice_ids: Collection[int | None]) -> None:
    earlier = Notice.objects.filter(pk__in=[pk for pk in notice_ids if pk])
    in_use = live_recipients().filter(notice=OuterRef("pk"))
    _withdraw(earlier.exclude(Exists(in_use)), "It was sent again.")


def withdraw_unwanted(plan: Plan) -> None:
    """After a cancellation or a removal. A message that another plan needs still goes."""
    owed = live_recipients().filter(
        holder=OuterRef("holder"),
        citation=OuterRef("citation"),
        plan__notified_sites__notice=OuterRef("pk"),
    )
    notices = Notice.objects.filter(sites__plan=plan).exclude(Exists(owed))
    _withdraw(notices, "No plan needs it any more.")


def _withdraw(notices: QuerySet[Notice], reason: str) -> None:
    for notice in notices.select_related("message"):
        if notice.message is not None:
            cancel_message(actor=PRODUCT, message=notice.message, reason=reason)
