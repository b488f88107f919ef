"""Runs the uploads that wait, notices dead runs, and removes what is no longer needed."""

import shutil
from contextlib import suppress
from datetime import timedelta

from django.utils import timezone

from dashboard.imports import work
from dashboard.models.imports import Upload, uploads_folder

# A file, and the report that quotes it, hold personal details that no erasure could find.
KEEP = timedelta(days=1)
# A folder is made just before its row commits.
_GRACE = timedelta(hours=1)


def run() -> None:
    for upload in (
        Upload.objects.filter(state__in=Upload.BUSY).defer("stored_report").order_by("id")
    ):
        if upload.claimed_at is None:
            work.run(upload)
        elif work.has_died(upload):
            work.stop(upload)
    _remove_old_uploads()
    _remove_unneeded_files()


def _remove_old_uploads() -> None:
    old = Upload.objects.filter(updated_at__lt=timezone.now() - KEEP)
    # Looking first keeps an idle sweep from asking for the write lock.
    if (idle := old.exclude(state__in=Upload.BUSY)).exists():
        idle.delete()


def _remove_unneeded_files() -> None:
    folders = list(uploads_folder().glob("*"))
    if not folders:
        return
    waiting = Upload.objects.exclude(state=Upload.State.IMPORTED)
    needed = {str(key) for key in waiting.values_list("key", flat=True)}
    made_before = (timezone.now() - _GRACE).timestamp()
    for folder in folders:
        with suppress(FileNotFoundError):  # another sweep was quicker
            if folder.name not in needed and folder.stat().st_mtime < made_before:
                shutil.rmtree(folder)
