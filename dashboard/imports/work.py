"""Runs an upload's check or its import.

An import and the note that it is done commit together, so a run that is killed has saved nothing
and one that says "imported" has saved everything.
"""

import logging
import shutil
from dataclasses import replace
from datetime import timedelta
from functools import partial

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core import audit
from core.background import wake
from core.tables import Reading, Report, run_import
from core.tables.report import Layout
from core.tables.run import Progress
from dashboard.imports import progress, selectors
from dashboard.models.imports import Upload

# A file this small is read within the request, so that its preview is the very next page.
QUICK_BYTES = 32_000
SILENCE = timedelta(seconds=60)

logger = logging.getLogger(__name__)


class _Superseded(Exception):
    """The upload was given up for dead, or discarded, while this run went on."""


def start(upload: Upload) -> None:
    if upload.size <= QUICK_BYTES:
        transaction.on_commit(partial(run, upload))
    else:
        wake()


def run(upload: Upload) -> None:
    """Do the waiting run, unless another worker has taken it."""
    if not _this_run(upload).filter(claimed_at=None).update(claimed_at=timezone.now()):
        return
    try:
        with progress.reporting_to(upload.progress_path) as on_progress:
            report = _read(upload, on_progress)
            if not report.saved:
                state = Upload.State.REFUSED if report.problem_count else Upload.State.READY
                _finish(upload, state, report)
    except _Superseded:
        return
    except Exception:
        logger.exception("Upload %s could not be read", upload.pk)
        stop(upload)
        return
    if report.saved:
        shutil.rmtree(upload.folder, ignore_errors=True)


def has_died(upload: Upload) -> bool:
    """Whether a worker took the run and has since gone silent."""
    if not upload.is_busy or upload.claimed_at is None:
        return False
    is_silent = progress.seconds_since_beat(upload.progress_path) > SILENCE.total_seconds()
    return is_silent and timezone.now() - upload.claimed_at > SILENCE


def state_of(upload: Upload) -> Upload.State:
    """The state, without waiting for a sweep to notice a death."""
    return Upload.State.STOPPED if has_died(upload) else Upload.State(upload.state)


def stop(upload: Upload) -> None:
    _this_run(upload).update(state=Upload.State.STOPPED, updated_at=timezone.now())


def _this_run(upload: Upload) -> QuerySet[Upload]:
    return Upload.objects.filter(pk=upload.pk, version=upload.version, state__in=Upload.BUSY)


def _read(upload: Upload, on_progress: Progress) -> Report:
    # Fetched afresh, since a role may have been taken away while the file waited.
    user = Upload.objects.select_related("user").get(pk=upload.pk).user
    try:
        if not user.is_active:
            raise PermissionDenied("This account has been switched off.")
        kind = selectors.allowed_kind(user, upload.kind)
    except PermissionDenied as refusal:
        return Report.refusing(str(refusal))
    if not upload.path.exists():
        return Report.refusing("The file is no longer on the server. Upload it again.")
    return run_import(
        kind,
        upload.path,
        actor=user,
        dry_run=upload.state == Upload.State.CHECKING,
        options=upload.options,
        reading=Reading(upload.sheet, upload.encoding, upload.columns),
        file_name=upload.file_name,
        on_progress=on_progress,
        before_commit=partial(_record_import, upload),
    )


def _record_import(upload: Upload, report: Report) -> None:
    # The parts that quote the file's rows go with the file.
    summary = replace(report, samples=[], places=[], layout=Layout())
    _finish(upload, Upload.State.IMPORTED, summary)
    told = f"Imported {upload.kind} from {upload.file_name}: {report.counts}"
    user = upload.user
    audit.record(audit.draft(user, "file.imported", upload, told, private_to=user.licensee_id))


def _finish(upload: Upload, state: Upload.State, report: Report) -> None:
    changes = {"state": state, "stored_report": report.as_dict(), "updated_at": timezone.now()}
    if not _this_run(upload).update(**changes):
        raise _Superseded
