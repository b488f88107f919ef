"""Undoes other licensees' edits to TV stations and telemetry receivers, on paper."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from itertools import takewhile
from typing import Any

from django.db.models import CharField, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Cast, Concat
from django.utils.text import capfirst

from accounts.models import User
from core.days import day_in
from core.models import Event
from rulebook.site_checks import facts
from rulebook.site_checks.lifted import RivalEdit
from stations.models.protected import Place, TelemetryReceiver, TvStation

Fact = facts.TvStation | facts.TelemetryReceiver

_FACT_OF: dict[type[Place], type[Fact]] = {
    TvStation: facts.TvStation,
    TelemetryReceiver: facts.TelemetryReceiver,
}
_MODELS = {model._meta.label_lower: model for model in _FACT_OF}
_NAMES = {"name", "call_sign"}


@dataclass(frozen=True, slots=True)
class _Step:
    event: Event
    licensee_id: int | None  # none for an administrator or the command line
    licensee: str


@dataclass(frozen=True, slots=True)
class _Undone:
    step: _Step
    was: Fact
    is_correction: bool  # of a record that nobody but this rival had touched
    figures: tuple[tuple[str, str], ...]


class PlaceEdits:
    """One query serves every licensee. Read `now` first, so that no edit falls between the two."""

    def __init__(self, now: facts.Surroundings) -> None:
        self._histories: dict[str, list[_Step]] = defaultdict(list)
        for event in _events():
            self._histories[event.topic].append(_step(event))
        places: list[Fact] = [*now.tv_stations, *now.telemetry_receivers]
        self._now = {(type(place), place.id): place for place in places}
        self._undone: dict[int, list[_Undone]] = {}

    def by_rivals(self, licensee_id: int, entered_at: datetime, zone: str) -> list[RivalEdit]:
        """Those that concern a plan: not a rival's corrections to its own record before then."""
        if licensee_id not in self._undone:
            self._undone[licensee_id] = [
                each
                for steps in self._histories.values()
                for each in self._undo(steps, licensee_id)
            ]
        return [
            RivalEdit(
                id=each.step.event.pk,
                rival=each.step.licensee,
                day=day_in(zone, each.step.event.at),
                was=each.was,
                is_removal=not each.step.event.after,
                figures=each.figures,
            )
            for each in self._undone[licensee_id]
            if not (each.is_correction and each.step.event.at < entered_at)
        ]

    def _undo(self, steps: Sequence[_Step], licensee_id: int) -> Iterator[_Undone]:
        """Newest first. A field that a trusted user has set since stays as they set it."""
        first, last = steps[0], steps[-1].event
        model = _MODELS[last.model]
        fact = _FACT_OF[model]
        names = {field.name for field in fields(fact)}
        now = self._now.get((fact, last.object_id))
        if now is None and last.after:
            return  # added since `now` was read
        values: dict[str, Any] = asdict(now) if now else {"id": last.object_id}
        own = takewhile(lambda step: step.licensee_id == first.licensee_id, steps)
        corrections = set() if first.event.before else {step.event.pk for step in own}
        settled: set[str] = set()
        seen: set[Fact] = set()
        for step in reversed(steps):
            event = step.event
            if step.licensee_id in (None, licensee_id):
                if not event.after:
                    return  # removed by a trusted user
                settled.update(event.after)
                continue
            undone = (event.before.keys() & names) - settled
            values |= {name: event.before[name] for name in undone}
            if undone - _NAMES and (was := fact(**values)) not in seen:
                seen.add(was)
                yield _Undone(step, was, event.pk in corrections, _figures(model, event, undone))


def _figures(model: type[Place], event: Event, names: set[str]) -> tuple[tuple[str, str], ...]:
    if not event.after:
        return (("Reason for the removal", event.reason),)
    return tuple(
        (
            str(capfirst(field.verbose_name)),
            f"From {_told(event.before[field.name])} to {_told(event.after[field.name])}",
        )
        for field in model._meta.fields
        if field.name in names
    )


def _told(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.9g}"
    return "blank" if value is None else str(value)


def _events() -> QuerySet[Event]:
    """The whole history of each place that a user has changed or removed, oldest first."""
    # A range, because the index on topics does not serve `startswith`.
    topics = Q()
    for model in _FACT_OF:
        name = model._meta.model_name
        topics |= Q(topic__range=(f"{name}:0", f"{name}:a"))
    edits = Event.objects.filter(topics, actor_id__isnull=False).exclude(before={})
    user = User.objects.filter(pk=OuterRef("actor_id"))
    later_promotions = Event.objects.filter(
        topic=Concat(Value("user:"), Cast(OuterRef("actor_id"), CharField())),
        id__gt=OuterRef("id"),
        before__has_key="is_admin",
    )
    histories = Event.objects.filter(topic__in=edits.values("topic"), model__in=_MODELS)
    return histories.order_by("id").annotate(
        licensee_id=Subquery(user.values("licensee")),
        licensee=Subquery(user.values("licensee__name")),
        is_admin=Subquery(user.values("is_admin")),
        user_then=Subquery(later_promotions.order_by("id").values("before")[:1]),
    )


def _step(event: Any) -> _Step:
    was_administrator = event.user_then["is_admin"] if event.user_then else event.is_admin
    return _Step(event, None if was_administrator else event.licensee_id, event.licensee)
