"""Word search that behaves alike on SQLite and PostgreSQL, and uses an index on both.

A searchable model keeps its words, from `searchable`, in a column named `search_text`. Python
splits and folds the words, so neither database's own idea of a word comes into it.
"""

import re
import unicodedata
from typing import TypeVar

from django.db import connections, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL
from django.db.models.functions import StrIndex
from django.db.models.lookups import Exact

M = TypeVar("M", bound=models.Model)
_WORD = re.compile(r"[^\W_]{1,60}")
_MOST_WORDS_ASKED = 12
_FEW_ROWS = 500
_VECTOR = "array_to_tsvector(string_to_array(search_text, ' '))"


def words(text: str) -> list[str]:
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text)
        text = "".join(part for part in parts if not unicodedata.combining(part))
    return _WORD.findall(text.casefold())


def searchable(*texts: str) -> str:
    # PostgreSQL refuses a vector over 1 MB, far beyond any real record's vocabulary.
    return " ".join(dict.fromkeys(words(" ".join(texts))))[:100_000].rstrip()


def matching(rows: QuerySet[M], query: str, *, whole_words: bool = False) -> QuerySet[M]:
    """The rows that have a word starting with each word of the query."""
    asked = words(query)[:_MOST_WORDS_ASKED]
    if not asked:
        return rows.none()
    table = rows.model._meta.db_table
    if connections[rows.db].vendor == "sqlite":
        found = f"SELECT rowid FROM {table}_search WHERE {table}_search MATCH %s"
        terms = " ".join(f'"{word}"' + ("" if whole_words else "*") for word in asked)
        return rows.filter(pk__in=RawSQL(found, [terms]))
    terms = " & ".join(f"'{word}'" + ("" if whole_words else ":*") for word in asked)
    # PostgreSQL cannot tell how rare a prefix is, and for one that is in no row would walk
    # through every row in order. So the index is asked first.
    with connections[rows.db].cursor() as cursor:
        cursor.execute(
            f"WITH found AS MATERIALIZED (SELECT id FROM {table} WHERE {_VECTOR} @@ %s::tsquery) "
            "SELECT id FROM found LIMIT %s",
            [terms, _FEW_ROWS + 1],
        )
        ids = [pk for (pk,) in cursor.fetchall()]
    if len(ids) <= _FEW_ROWS:
        return rows.filter(pk__in=ids)
    # The first test is implied by the second, but many times quicker on rows that fail it.
    quick = (~Exact(StrIndex("search_text", models.Value(word)), 0) for word in asked)
    return rows.filter(*quick, _HasWords("search_text", models.Value(terms)))


class _HasWords(models.Func):
    template = "array_to_tsvector(string_to_array(%(expressions)s::tsquery"
    arg_joiner = ", ' ')) @@ "
    output_field = models.BooleanField()


def ensure_index(model: type[models.Model], connection: BaseDatabaseWrapper) -> None:
    """Call after every migration: SQLite drops a table's triggers whenever Django remakes it."""
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if table not in connection.introspection.table_names(cursor):
            return
        if connection.vendor == "postgresql":
            cursor.execute(
                f"CREATE INDEX IF NOT EXISTS {table}_search ON {table} USING gin ({_VECTOR})"
            )
            return
        cursor.execute("SELECT 1 FROM sqlite_master WHERE name = %s", [f"{table}_search_update"])
        if not cursor.fetchone():
            for statement in _sqlite_index(table):
                cursor.execute(statement)


def _sqlite_index(table: str) -> list[str]:
    index = f"{table}_search"
    add = f"INSERT INTO {index}(rowid, search_text) VALUES (new.id, new.search_text);"
    remove = (
        f"INSERT INTO {index}({index}, rowid, search_text) "
        "VALUES ('delete', old.id, old.search_text);"
    )
    trigger = f"CREATE TRIGGER IF NOT EXISTS {index}"
    return [
        f"CREATE VIRTUAL TABLE IF NOT EXISTS {index} USING fts5(search_text, content={table}, "
        "content_rowid=id, tokenize=ascii, detail=none, columnsize=0)",
        f"INSERT INTO {index}({index}) VALUES ('rebuild')",
        f"{trigger}_insert AFTER INSERT ON {table} BEGIN {add} END",
        f"{trigger}_delete AFTER DELETE ON {table} BEGIN {remove} END",
        # Last, because its presence is the sign that all the rest was done.
        f"{trigger}_update AFTER UPDATE OF search_text ON {table} "
        f"WHEN old.search_text <> new.search_text BEGIN {remove} {add} END",
    ]


def forget_removed_words(model: type[models.Model]) -> None:
    """SQLite's index keeps a removed word until its segments are merged."""
    connection = connections[model._base_manager.db]
    if connection.vendor == "sqlite":
        index = f"{model._meta.db_table}_search"
        with connection.cursor() as cursor:
            cursor.execute(f"INSERT INTO {index}({index}) VALUES ('optimize')")
