"""Inserts many rows several times faster than `bulk_create`, which compiles SQL for each value."""

import json
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import chain
from operator import attrgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.utils import CursorWrapper

from core.chunks import chunks

_WORTH_IT = 50
_ROWS_TO_A_STATEMENT = 250
_STORED_AS_THEY_ARE = (
    *(models.BooleanField, models.CharField, models.FloatField),
    *(models.ForeignKey, models.IntegerField, models.TextField),
)


def insert(records: Sequence[models.Model]) -> None:
    """Save new records of one model and give them their ids.

    Their values must already be of their fields' types. No `auto_now` or database default applies.
    """
    if not records:
        return
    model = type(records[0])
    if len(records) < _WORTH_IT:
        model._base_manager.bulk_create(records)
        return
    connection = connections[DEFAULT_DB_ALIAS]
    fields, quote = model._meta.concrete_fields, connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(quote(str(f.column)) for f in fields)})"
    with transaction.atomic(savepoint=False), connection.cursor() as cursor:
        ids = _new_ids(cursor, connection.vendor, model._meta.db_table, len(records))
        for record, pk in zip(records, ids, strict=True):
            record.pk, record._state.adding, record._state.db = pk, False, connection.alias
        rows = zip(*(_column(records, field, connection) for field in fields), strict=True)
        if connection.vendor == "sqlite":
            # Many rows to a statement, since a search index is written out after each one.
            places = f"({', '.join(['%s'] * len(fields))})"
            for some in chunks(rows, _ROWS_TO_A_STATEMENT):
                values = ", ".join([places] * len(some))
                cursor.execute(f"INSERT INTO {target} VALUES {values}", list(chain(*some)))
            return
        with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)


def _new_ids(cursor: CursorWrapper, vendor: str, table: str, count: int) -> Sequence[int]:
    if vendor == "sqlite":
        # The transaction holds the only write lock, so nobody else can take these.
        cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
        last = cursor.fetchone()[0] or 0
        return range(last + 1, last + 1 + count)
    cursor.execute(
        "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id'))) FROM generate_series(1, %s)",
        [table, count],
    )
    return [pk for (pk,) in cursor.fetchall()]


def _column(
    records: Sequence[models.Model],
    field: "models.Field[Any, Any]",
    connection: BaseDatabaseWrapper,
) -> list[Any]:
    values = map(attrgetter(field.attname), records)
    if isinstance(field, _STORED_AS_THEY_ARE):
        return list(values)
    prepare: Callable[[Any], Any]
    if isinstance(field, models.JSONField):
        prepare = (field.encoder or json.JSONEncoder)().encode
    else:
        prepare = cache(partial(field.get_db_prep_save, connection=connection))
    return [None if value is None else prepare(value) for value in values]
