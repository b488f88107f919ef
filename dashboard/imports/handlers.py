"""An upload's file and report quote the rows of a complainant who has since been erased."""

import shutil
from collections.abc import Sequence
from functools import partial

from django.db import transaction
from django.db.models import Q

from complaints.models.cases import Complaint
from core import shredding
from core.audit import topic_of
from core.events import Handler
from core.models import Event
from dashboard.models.imports import Upload


def discard_uploads(events: Sequence[Event]) -> None:
    """Those that may have brought the case in, or tried to. Any upload goes after a day anyway."""
    for case in Complaint.objects.filter(pk__in=[one.topic_id for one in events], imported=True):
        imports = Event.objects.filter(topic=topic_of(case), imported=True)
        last_import = imports.order_by("id").last()
        uploads = Upload.objects.filter(
            Q(user__licensee=case.licensee_id) | Q(user__is_admin=True),
            kind="complaints",
            created_at__lte=last_import.at if last_import else case.erased_at,
        ).exclude(state__in=Upload.BUSY)
        if found := list(uploads.defer("stored_report")):
            for upload in found:
                transaction.on_commit(partial(shutil.rmtree, upload.folder, ignore_errors=True))
            uploads.delete()
            shredding.after_commit()


HANDLERS: dict[str, Handler] = {"complaint.erased": discard_uploads}
