from django.db import transaction

from complaints.access import acting_licensee_id, require_party
from complaints.models.cases import Complaint, Note
from core import audit, writes
from core.access import Actor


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
