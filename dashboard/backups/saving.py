"""Making a backup, without holding up anyone who is writing."""

import io
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.db.models import FileField, Model
from django.utils import timezone

from dashboard.backups import rows, schema
from dashboard.backups.manifest import (
    FILES,
    MANIFEST,
    SECRET_KEY,
    Manifest,
    Table,
    key_digest,
    table_entry,
)


def back_up(path: Path) -> Manifest:
    """The file appears whole or not at all, and only its owner may read it."""
    migrations = schema.applied()
    if not migrations:
        raise ValidationError("There is no database here to back up.")
    if schema.unknown(migrations):
        raise ValidationError("This database is of a newer release. Back it up with that one.")
    descriptor, unfinished = tempfile.mkstemp(dir=path.parent, prefix=path.name, suffix=".part")
    try:
        with os.fdopen(descriptor, "wb") as file:
            with ZipFile(
                file, "w", ZIP_DEFLATED, compresslevel=3, strict_timestamps=False
            ) as archive:
                manifest = _fill(archive, migrations)
            file.flush()
            os.fsync(file.fileno())
        Path(unfinished).replace(path)
    finally:
        Path(unfinished).unlink(missing_ok=True)
    return manifest


def _fill(archive: ZipFile, migrations: list[schema.Migration]) -> Manifest:
    models = schema.stored_models()
    # Files never change, but can be deleted. With most copied beforehand, the rest are in hand
    # within moments of the snapshot, and not only after its tables have been read.
    copied = _copy_files(archive, file_names(models))
    with _snapshot():
        manifest = Manifest(timezone.now().isoformat(), migrations, key_digest())
        needed = file_names(models)
        copied |= _copy_files(archive, needed - copied)
        manifest.files, manifest.missing_files = len(needed & copied), sorted(needed - copied)
        for model in models:
            table, count = model._meta.db_table, 0
            entry = archive.open(table_entry(table), "w", force_zip64=True)
            with io.BufferedWriter(entry, 1 << 20) as lines:  # type: ignore[arg-type]
                for line in rows.read(model):
                    lines.write(line)
                    count += 1
            columns = list(rows.fields_of(model))
            manifest.tables[table] = Table(columns=columns, rows=count, last_id=rows.last_id(model))
    # A key that comes from the environment is kept by whoever set it, and stays out of backups.
    with suppress(FileNotFoundError):
        if (settings.RFDOCKET_HOME / SECRET_KEY).read_text().strip() == settings.SECRET_KEY:
            archive.writestr(SECRET_KEY, settings.SECRET_KEY)
    archive.writestr(MANIFEST, manifest.as_json())
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    # Not `atomic`, which on SQLite takes the write lock.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def file_names(models: Sequence[type[Model]]) -> set[str]:
    return {
        name
        for model in models
        for field in model._meta.fields
        if isinstance(field, FileField)
        for name in model._base_manager.values_list(field.name, flat=True).iterator()
        if name
    }


def _copy_files(archive: ZipFile, names: set[str]) -> set[str]:
    copied = set()
    for name in sorted(names):
        with suppress(FileNotFoundError):
            # Photos and PDFs are compressed already.
            archive.write(Path(settings.MEDIA_ROOT, name), FILES + name, ZIP_STORED)
            copied.add(name)
    return copied
