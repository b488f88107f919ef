"""Restoring a backup. The database changes in one transaction: wholly, or not at all."""

import io
import shutil
import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import connection, transaction

from dashboard.backups import rows, schema
from dashboard.backups.manifest import (
    FILES,
    MANIFEST,
    SECRET_KEY,
    Manifest,
    key_digest,
    table_entry,
)
from dashboard.backups.saving import file_names
from notifications.models import Message

_DAMAGE = (BadZipFile, EOFError, zlib.error, KeyError, IndexError, TypeError, ValueError)


def restore(path: Path, *, overwrite: bool) -> list[str]:
    """Returns what the operator should be told."""
    if not path.is_file():
        raise ValidationError(f"There is no file {path}.")
    try:
        with ZipFile(path) as archive:
            manifest = Manifest.from_json(archive.read(MANIFEST))
            _check(manifest, overwrite)
            key = archive.read(SECRET_KEY) if SECRET_KEY in archive.namelist() else b""
            _replace_data(archive, manifest)
    except _DAMAGE as error:
        raise ValidationError(
            f"{path} is not an RF Docket backup, or is damaged ({error}). No data was changed."
        ) from error
    notes = [f"Restored {manifest}, as they were at {manifest.made_at[:19].replace('T', ' ')} UTC."]
    notes += _restore_key(key, manifest)
    call_command("migrate", verbosity=0, no_backup=True)
    notes += [f"The backup lacks the stored file {name}." for name in manifest.missing_files]
    if unsent := Message.objects.filter(due_at__isnull=False).count():
        notes.append(f"Unsent mail goes at the next sweep, even if it has gone since: {unsent:,}.")
    return notes


def _check(manifest: Manifest, overwrite: bool) -> None:
    if schema.unknown(manifest.migrations):
        raise ValidationError(
            "This backup was made by a newer release of RF Docket. Upgrade first."
        )
    if schema.holds_data() and not overwrite:
        raise ValidationError(
            "This install already holds data. To replace all of it, add --overwrite."
        )


def _replace_data(archive: ZipFile, manifest: Manifest) -> None:
    # SQLite changes tables inside a transaction only if its key checks were turned off before.
    with connection.constraint_checks_disabled(), transaction.atomic():
        schema.rebuild_at(manifest.migrations)
        connection.check_constraints()  # which defers again any that a migration made immediate
        models = schema.stored_models()
        for model in models:
            name = model._meta.db_table
            table = manifest.tables[name]
            with io.BufferedReader(archive.open(table_entry(name)), 1 << 20) as lines:  # type: ignore[type-var]
                if rows.write(model, table["columns"], lines) != table["rows"]:
                    raise ValueError(f"rows of {name} are missing")
            if table["last_id"]:
                rows.continue_ids_after(model, table["last_id"])
        connection.check_constraints()
        files = {name: _stored_path(name) for name in file_names(models)}
        # Names are random and never reused, so adding these harms nothing if we then roll back.
        for name in files.keys() - manifest.missing_files:
            _extract(archive, FILES + name, files[name])
    for stale in set(_stored_path("").rglob("*")) - set(files.values()):
        if stale.is_file():
            stale.unlink()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")


def _stored_path(name: str) -> Path:
    folder = Path(settings.MEDIA_ROOT).resolve()
    path = (folder / name).resolve()
    if not path.is_relative_to(folder):
        raise ValueError(f"the file {name} lies outside the data folder")
    return path


def _extract(archive: ZipFile, entry: str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_suffix(".part")
    try:
        with archive.open(entry) as source, unfinished.open("wb") as target:
            shutil.copyfileobj(source, target)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def _restore_key(key: bytes, manifest: Manifest) -> list[str]:
    """Links that have been mailed are signed with it, so it travels with the data."""
    file = settings.RFDOCKET_HOME / SECRET_KEY
    is_from_file = file.exists() and file.read_text().strip() == settings.SECRET_KEY
    if key:
        file.touch(mode=0o600)
        file.write_bytes(key)
    if manifest.key_digest == key_digest() or (key and is_from_file):
        return []
    remedy = f"the key now in {file}" if key else "the value that it had where the backup was made"
    return [f"Links already mailed will not work until RFDOCKET_SECRET_KEY is set to {remedy}."]
