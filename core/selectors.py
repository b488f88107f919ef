from datetime import date

from django.apps import apps
from django.db.models import Q, QuerySet

from core.access import Actor
from core.models import Event, RuleEnd, SiteSettings


def site_settings() -> SiteSettings:
    """The saved settings, or the defaults until an administrator first changes them."""
    return SiteSettings.objects.first() or SiteSettings()


def rule_end_dates() -> dict[str, date]:
    return dict(RuleEnd.objects.values_list("citation", "ended_on"))


def history(actor: Actor, topic: str) -> QuerySet[Event]:
    """The events of a record that the caller has already found through its own selector."""
    events = Event.objects.filter(topic=topic).order_by("-id")
    if actor.is_admin:
        return events
    # What was private to a merged licensee is its survivor's. This app sits below `accounts`.
    absorbed = apps.get_model("accounts.Licensee").objects.filter(
        merged_into=actor.licensee_id or 0
    )
    ours = Q(private_to=actor.licensee_id) | Q(private_to__in=absorbed.values("pk"))
    return events.filter(Q(private_to=None) | ours)
