from django.core.exceptions import ValidationError
from django.db import transaction

from complaints.access import acting_licensee_id, require_party
from complaints.models.cases import Complaint, Note
from complaints.services.work import entries
from core import audit, writes
from core.access import Actor, Role, require_role


@transaction.atomic
def add_note(*, actor: Actor, case: Complaint, text: str, shared: bool = False) -> Note:
    require_party(actor, case)
    note = Note(
        complaint=case,
        licensee_id=acting_licensee_id(actor, case),
        author_name=str(actor),
        text=text.strip(),
        shared=shared,
    )
    writes.save(
        actor,
        note,
        action="note.added",
        summary="Added a note.",
        topic=audit.topic_of(case),
        private_to=None if shared else note.licensee_id,
    )
    return note


@transaction.atomic
def strike_note(*, actor: Actor, note: Note, reason: str) -> Note:
    """Void a note. From then on only its own licensee's list has it; the history keeps it."""
    case = entries.take_up(actor, note.complaint)
    require_role(actor, Role.STAFF, note.licensee_id)
    entries.require_unerased(case)
    note = writes.lock(note)
    if note.struck_because:
        raise ValidationError("This note is already void.")
    reason = entries.require_text(reason, "reason", "Say what is wrong with it.")
    writes.save(
        actor,
        note,
        {"struck_because": reason},
        action="note.struck",
        summary="Voided a note.",
        topic=audit.topic_of(case),
        reason=reason,
        private_to=None if note.shared else note.licensee_id,
    )
    return note
