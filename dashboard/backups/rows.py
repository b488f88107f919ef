"""A table as lines of JSON, streamed both ways, with every value kept exactly."""

import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import timedelta
from functools import partial
from typing import Any, TypeAlias

from django.db import connection, connections, models
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

from core.chunks import chunks

Field: TypeAlias = "models.Field[Any, Any]"
_AS_THEY_ARE = (
    models.BooleanField,
    models.CharField,
    models.FileField,
    models.FloatField,
    models.IntegerField,
    models.JSONField,  # as text, which also tells JSON's null from SQL's
    models.TextField,
)


def fields_of(model: type[models.Model]) -> dict[str, Field]:
    fields = model._meta.local_concrete_fields
    return {str(field.column): field for field in fields if not field.generated}


def read(model: type[models.Model]) -> Iterator[bytes]:
    fields = list(fields_of(model).values())
    columns = [
        Cast(field.attname, models.TextField())
        if isinstance(field, models.JSONField)
        else field.attname
        for field in fields
    ]
    rows = model._base_manager.order_by("pk").values_list(*columns)
    encode = json.JSONEncoder(separators=(",", ":"), default=_as_text).encode
    for row in rows.iterator(_batch_size(fields)):
        yield f"{encode(row)}\n".encode()


def write(model: type[models.Model], columns: Sequence[str], lines: Iterable[bytes]) -> int:
    """Insert the rows as they were, with no default, signal or `save` in the way. Counts them."""
    fields = [fields_of(model)[column] for column in columns]
    rows = _decoded(fields, lines)
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(f"DELETE FROM {quote(model._meta.db_table)}")  # rows that a migration made
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            insert = f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})"
            for batch in chunks(rows, _batch_size(fields)):
                cursor.executemany(insert, batch)
    return model._base_manager.count()


def last_id(model: type[models.Model]) -> int | None:
    if not (field := model._meta.auto_field):
        return None
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            sequence = "pg_get_serial_sequence(%s, %s)::regclass"
            cursor.execute(f"SELECT pg_sequence_last_value({sequence})", [table, field.column])
        else:
            cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [table])
        given_out = (cursor.fetchone() or [0])[0] or 0
    return max(given_out, model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0) or None


def continue_ids_after(model: type[models.Model], last: int) -> None:
    """An id is never given out twice, or a new record would inherit a deleted one's history."""
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            sequence = "pg_get_serial_sequence(%s, %s)"
            cursor.execute(f"SELECT setval({sequence}, %s)", [table, model._meta.pk.column, last])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])


def _batch_size(fields: Sequence[Field]) -> int:
    return 10 if any(isinstance(field, models.BinaryField) for field in fields) else 2000


def _as_text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return duration_iso_string(value) if isinstance(value, timedelta) else str(value)


def _decoded(fields: Sequence[Field], lines: Iterable[bytes]) -> Iterator[list[Any]]:
    decoders = [(at, decode) for at, field in enumerate(fields) if (decode := _decoder(field))]
    for line in lines:
        row = json.loads(line)
        for at, decode in decoders:
            if row[at] is not None:
                row[at] = decode(row[at])
        yield row


def _decoder(field: Field) -> Callable[[Any], Any] | None:
    if isinstance(field, models.ForeignKey):
        return _decoder(field.target_field)
    if isinstance(field, _AS_THEY_ARE):
        return None
    if isinstance(field, models.BinaryField):
        return b64decode
    prepare = partial(field.get_db_prep_save, connection=connections["default"])
    return lambda text: prepare(field.to_python(text))
