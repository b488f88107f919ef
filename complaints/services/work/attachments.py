"""Photos and documents."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction

from complaints.models.cases import Complaint
from complaints.models.work import Attachment
from complaints.services.work import entries
from core import files, writes
from core.access import Actor, Role, require_role
from core.audit import topic_of


@transaction.atomic
def attach_files(
    *, actor: Actor, case: Complaint, uploads: Sequence["File[Any]"], caption: str = ""
) -> list[Attachment]:
    """All or none. Everything is checked first, since a rollback would not unwrite the bytes."""
    case = entries.take_up(actor, case)
    entries.require_unerased(case)
    for upload in uploads:
        _check(upload)
    attachments = [Attachment(**entries.signature(actor, case), caption=caption) for _ in uploads]
    for attachment in attachments:
        attachment.full_clean(exclude=["file"])
    for attachment, upload in zip(attachments, uploads, strict=True):
        attachment.file = files.store(upload)
        summary = f"Attached {attachment.file.name}"
        writes.save(
            actor, attachment, action="attachment.added", summary=summary, topic=topic_of(case)
        )
    return attachments


def _check(upload: "File[Any]") -> None:
    if not upload.size:
        raise ValidationError({"file": f"{upload.name} is empty."})
    try:
        files.check_size(upload)
    except ValidationError as refusal:
        raise ValidationError({"file": refusal.messages}) from None


@transaction.atomic
def remove_attachment(*, actor: Actor, attachment: Attachment, reason: str) -> None:
    """For a file put on the wrong case. The history keeps its name and checksum."""
    case = entries.take_up(actor, attachment.complaint)
    require_role(actor, Role.STAFF, attachment.licensee_id)
    reason = entries.require_text(reason, "reason", "Say why it is being removed.")
    if not case.attachments.filter(pk=attachment.pk).exists():
        raise ValidationError("That file has already been removed.")
    stored = attachment.file
    writes.delete(
        actor,
        attachment,
        action="attachment.removed",
        summary=f"Removed {stored.name} (SHA-256 {stored.sha256})",
        topic=topic_of(case),
        reason=reason,
    )
    files.discard(stored)
