"""Helpers for working on a thousand plans in a few queries."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import TypeVar

from django.db import connection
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


def insert_rows(model: type[Model], names: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """`bulk_create` without the objects, which cost ten times what the database does.

    The values must be ready for the database. Fields that are not named get their defaults.
    """
    meta, quote = model._meta, connection.ops.quote_name
    fields = {field.attname: field for field in meta.concrete_fields if not field.primary_key}
    others = [field for name, field in fields.items() if name not in names]
    defaults = [field.get_db_prep_save(field.get_default(), connection) for field in others]
    columns = [quote(str(field.column)) for field in (*(fields[name] for name in names), *others)]
    marks = ", ".join(["%s"] * len(columns))
    sql = f"INSERT INTO {quote(meta.db_table)} ({', '.join(columns)}) VALUES ({marks})"
    if values := [(*row, *defaults) for row in rows]:
        with connection.cursor() as cursor:
            cursor.executemany(sql, values)
