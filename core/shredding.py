"""Taking what was erased out of SQLite's files too.

The write-ahead log keeps old pages for as long as any connection is open. And `secure_delete`
misses the copies that a row leaves behind when it moves between pages. So the database is
rewritten, and then its log is emptied. A marker file stands for each erasure until both are done,
which lets the sweep finish after a crash or a long read.
"""

from pathlib import Path
from uuid import uuid4

from django.db import connection, transaction

# A larger database takes too long to rewrite while a person waits, and is left to the sweep.
QUICK_BYTES = 100_000_000
# Writers queue behind a checkpoint that waits for a reader, so it does not wait long.
_PATIENCE_MS = 2000
_TO_REWRITE, _TO_EMPTY = ".erased", ".rewritten"


def after_commit() -> None:
    """Call in the transaction that erases something."""
    if connection.vendor == "sqlite":
        database = _database()
        database.with_name(f"{database.name}-{uuid4().hex}{_TO_REWRITE}").touch()
        if database.stat().st_size <= QUICK_BYTES:
            transaction.on_commit(finish, robust=True)


def finish() -> None:
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        return
    if markers := _markers(_TO_REWRITE):
        # It waits for the write lock, so the transactions that made these markers have ended.
        with connection.cursor() as cursor:
            cursor.execute("VACUUM")
        for marker in markers:
            marker.with_suffix(_TO_EMPTY).touch()
            marker.unlink(missing_ok=True)
    if (markers := _markers(_TO_EMPTY)) and _empty_the_log():
        for marker in markers:
            marker.unlink(missing_ok=True)


def _empty_the_log() -> bool:
    with connection.cursor() as cursor:
        [usual] = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute(f"PRAGMA busy_timeout={_PATIENCE_MS}")
        try:
            is_busy, _, _ = cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        finally:
            cursor.execute(f"PRAGMA busy_timeout={usual}")
    return not is_busy


def _markers(suffix: str) -> list[Path]:
    database = _database()
    beside = database.parent.glob(f"*{suffix}")
    return [path for path in beside if path.name.startswith(f"{database.name}-")]


def _database() -> Path:
    return Path(connection.settings_dict["NAME"])
