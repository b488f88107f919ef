"""What a user does with an upload. Each new version of one is a new run, done by `work`."""

import shutil
from collections.abc import Mapping
from functools import partial
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import timezone

from core.access import Actor
from core.tables import BadFile, ImportKind, Reading, limits
from core.tables.importing import parse_options
from core.writes import lock
from dashboard.imports import selectors, work
from dashboard.models.imports import Upload

MOST_WAITING = 20


@transaction.atomic
def upload_file(
    *, actor: Actor, kind: str, file: "File[Any]", options: Mapping[str, object]
) -> Upload:
    """Keep the file and have it checked. Nothing is imported until `confirm`."""
    stored_options = _checked_options(selectors.allowed_kind(actor, kind), options)
    try:
        limits.check_size(file.size)
    except BadFile as fault:
        raise ValidationError({"file": str(fault)}) from None
    if selectors.uploads(actor).exclude(state=Upload.State.IMPORTED).count() >= MOST_WAITING:
        raise ValidationError(
            f"You have {MOST_WAITING} files waiting. Import or discard one first."
        )
    upload = Upload.objects.create(
        user_id=actor.pk or 0,
        kind=kind,
        file_name=(file.name or "file")[-255:],
        size=file.size,
        options=stored_options,
    )
    upload.folder.mkdir(mode=0o700, parents=True)
    with upload.path.open("wb") as kept:
        kept.writelines(file.chunks())
    work.start(upload)
    return upload


@transaction.atomic
def check_again(
    *, actor: Actor, upload: Upload, reading: Reading, options: Mapping[str, object]
) -> Upload:
    upload = _own(actor, upload)
    if upload.state == Upload.State.IMPORTED:
        raise ValidationError("This file has been imported. Upload it again to start afresh.")
    if upload.is_busy and not work.has_died(upload):
        raise ValidationError("Wait until the file has been read.")
    upload.options = _checked_options(selectors.allowed_kind(actor, upload.kind), options)
    upload.sheet, upload.encoding = reading.sheet, reading.encoding
    upload.columns = dict(reading.columns)
    return _queue(upload, Upload.State.CHECKING)


@transaction.atomic
def confirm(*, actor: Actor, upload: Upload, version: int | None = None) -> Upload:
    """Import the file as it was previewed. `version` names the preview that the user saw."""
    upload = _own(actor, upload)
    selectors.allowed_kind(actor, upload.kind)
    if upload.state in (Upload.State.IMPORTING, Upload.State.IMPORTED):
        return upload  # a second click
    if upload.state != Upload.State.READY:
        raise ValidationError("Only a file that was checked and has no problems can be imported.")
    if version not in (None, upload.version):
        raise ValidationError("The file was checked again since. Look at the new preview first.")
    return _queue(upload, Upload.State.IMPORTING)


@transaction.atomic
def discard(*, actor: Actor, upload: Upload) -> None:
    """Remove the file and its report. Records that it brought in stay."""
    upload = _own(actor, upload)
    if upload.state == Upload.State.IMPORTING and not work.has_died(upload):
        raise ValidationError("The import is under way. Wait until it ends.")
    transaction.on_commit(partial(shutil.rmtree, upload.folder, ignore_errors=True))
    upload.delete()


def _own(actor: Actor, upload: Upload) -> Upload:
    if upload.user_id != actor.pk:
        raise PermissionDenied("Only the user who uploaded a file can work on it.")
    return lock(upload)


def _queue(upload: Upload, state: Upload.State) -> Upload:
    upload.state, upload.claimed_at, upload.updated_at = state, None, timezone.now()
    upload.version += 1
    upload.save()
    work.start(upload)
    return upload


def _checked_options(kind: ImportKind, options: Mapping[str, object]) -> dict[str, str]:
    try:
        parsed = parse_options(kind, options)
    except BadFile as fault:
        raise ValidationError(str(fault)) from None
    return {name: str(value) for name, value in parsed.items() if value not in (None, "")}
