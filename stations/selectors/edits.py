"""Reads the audit trail of shared records from the point of view of one licensee."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db.models import CharField, QuerySet, Value
from django.db.models.functions import Cast, Concat

from accounts.models import Licensee, User
from core.days import day_in
from core.models import Event


@dataclass(frozen=True, slots=True)
class Edit:
    rival: str  # the other licensee that made it; empty if the reader has no cause to doubt it
    day: date
    before: Mapping[str, Any]
    after: Mapping[str, Any]

    @property
    def is_entry(self) -> bool:
        """Whether it added the record."""
        return not self.before


def events_about(records: QuerySet[Any]) -> QuerySet[Event]:
    """Found by topic, which is the trail's only index."""
    meta = records.model._meta
    topic = Concat(Value(f"{meta.model_name}:"), Cast("pk", CharField()))
    topics = records.order_by().annotate(own_topic=topic).values("own_topic")
    return Event.objects.filter(topic__in=topics, model=meta.label_lower)


class Ranks:
    """Who among these users was an administrator, and when."""

    def __init__(self, users: QuerySet[User]) -> None:
        self._administrators = set(users.filter(is_admin=True).values_list("pk", flat=True))
        self._promotions: dict[int, list[tuple[int, bool]]] = defaultdict(list)
        changes = events_about(users).filter(before__has_key="is_admin").order_by("id")
        for event_id, user_id, before in changes.values_list("id", "object_id", "before"):
            self._promotions[user_id].append((event_id, before["is_admin"]))

    @property
    def always_administrators(self) -> set[int]:
        return self._administrators - set(self._promotions)

    def was_administrator(self, user_id: int, event_id: int) -> bool:
        later = (was for changed, was in self._promotions.get(user_id, ()) if changed > event_id)
        return next(later, user_id in self._administrators)


class Trail:
    """An event's user tells whose edit it was. A user changes licensee only in a merge, which
    says that the two were always one, and which is refused if that would ease a plan.
    """

    def __init__(self, licensee_id: int) -> None:
        self.zone = Licensee.objects.get(pk=licensee_id).zone
        self._others = User.objects.exclude(licensee_id=licensee_id)
        self._licensee_of = dict(self._others.values_list("pk", "licensee__name"))
        self._ranks = Ranks(self._others)

    def edited_by_rivals(
        self, records: QuerySet[Any], *, entries: bool = True
    ) -> dict[int, list[Edit]]:
        """The whole history, newest first, of each record that another licensee has touched.

        Without `entries`, having added a record does not count.
        """
        theirs = events_about(records).filter(actor_id__in=self._others.values("pk"))
        # An administrator's import can be 19,000 events, which need not be read.
        theirs = theirs.exclude(actor_id__in=self._ranks.always_administrators)
        theirs = theirs if entries else theirs.exclude(before={})
        events = Event.objects.filter(topic__in=theirs.values("topic")).order_by("-id")
        histories = defaultdict(list)
        for event_id, user_id, at, pk, before, after in events.values_list(
            "id", "actor_id", "at", "object_id", "before", "after"
        ):
            histories[pk].append(Edit(self._rival(user_id, event_id), self.day(at), before, after))
        return dict(histories)

    def day(self, moment: datetime) -> date:
        return day_in(self.zone, moment)

    def _rival(self, user_id: int | None, event_id: int) -> str:
        if user_id is None or user_id not in self._licensee_of:
            return ""
        return (
            "" if self._ranks.was_administrator(user_id, event_id) else self._licensee_of[user_id]
        )
