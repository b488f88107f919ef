"""Keeping uploads, and serving them so that none can run as a page."""

import hashlib
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.http import FileResponse
from PIL import Image

from core import questions
from core.models import StoredFile

SHOWN_INLINE = ("JPEG", "PNG", "GIF", "WEBP")


def check_size(upload: "File[Any]") -> None:
    limit = settings.RFDOCKET_UPLOAD_LIMIT_MB
    if upload.size > limit * 1_000_000:
        raise ValidationError(
            f"{upload.name} is {upload.size / 1_000_000:,.1f} MB; the limit is {limit} MB."
        )


def store(upload: "File[Any]") -> StoredFile:
    check_size(upload)
    questions.stop_if_unconfirmed()
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    stored = StoredFile(
        name=_plain_name(upload.name or ""),
        size=upload.size,
        sha256=digest.hexdigest(),
        image_type=_image_type(upload),
    )
    stored.content.save("upload", upload)
    return stored


def discard(stored: StoredFile) -> None:
    """Remove the row now and the bytes only after the commit, so a rollback loses nothing."""
    storage, path = stored.content.storage, stored.content.name
    stored.delete()
    transaction.on_commit(lambda: storage.delete(path))


def serve(stored: StoredFile) -> FileResponse:
    response = FileResponse(
        stored.content.open("rb"),
        as_attachment=not stored.image_type,
        filename=stored.name,
        content_type=stored.image_type or "application/octet-stream",
    )
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    response["Cache-Control"] = "private, no-cache"
    return response


def _plain_name(name: str) -> str:
    last_part = name.replace("\\", "/").rpartition("/")[2]
    return "".join(filter(str.isprintable, last_part)).strip(". ")[-255:] or "file"


def _image_type(upload: "File[Any]") -> str:
    upload.seek(0)
    try:
        return Image.open(upload, formats=SHOWN_INLINE).get_format_mimetype() or ""
    except (OSError, ValueError, Image.DecompressionBombError):
        return ""
    finally:
        upload.seek(0)
