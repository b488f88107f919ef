"""Helpers for working on a thousand plans in a few queries."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable
from typing import TypeVar

from django.db.models import Model

from plans.models.plans import Plan

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
IDS_IN_A_QUERY = 5000


def lock_plans(plan_ids: Collection[int]) -> list[Plan]:
    """Always by id, and before any notice, so that two batches cannot deadlock."""
    plans = Plan.objects.filter(pk__in=plan_ids).select_related("licensee").order_by("id")
    return list(plans.select_for_update(of=["self"], no_key=True))


def grouped(items: Iterable[T], key: Callable[[T], K]) -> defaultdict[K, list[T]]:
    groups: defaultdict[K, list[T]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


class Updates:
    """Collects changes to derived fields, and writes rows that changed alike in one query."""

    def __init__(self) -> None:
        self._ids: dict[tuple[type[Model], tuple[tuple[str, Hashable], ...]], list[int]] = {}

    def set(self, record: Model, **values: Hashable) -> None:
        changed = tuple(pair for pair in values.items() if getattr(record, pair[0]) != pair[1])
        for name, value in changed:
            setattr(record, name, value)
        if changed:
            self._ids.setdefault((type(record), changed), []).append(record.pk)

    def save(self) -> None:
        for (model, changed), ids in self._ids.items():
            for start in range(0, len(ids), IDS_IN_A_QUERY):
                rows = model._base_manager.filter(pk__in=ids[start : start + IDS_IN_A_QUERY])
                rows.update(**dict(changed))
        self._ids.clear()
