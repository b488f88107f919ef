from collections.abc import Iterator

from django.db.models import QuerySet

from complaints.models.deadlines import Target
from complaints.selectors.deadlines import visible_targets
from core.access import Actor
from core.tables.kinds import ExportKind, ExportRow


def _rows(actor: Actor, targets: QuerySet[Target]) -> Iterator[ExportRow]:
    for target in targets.iterator():
        yield {
            "reference": target.complaint.reference,
            "licensee": target.licensee.name,
            "target": target.kind,
            "first_due_on": target.first_due_on,
            "due_on": target.due_on,
            "state": target.state,
            "met_on": target.met_on,
        }


TARGETS = ExportKind(
    "targets",
    "Own targets",
    ("reference", "licensee", "target", "first_due_on", "due_on", "state", "met_on"),
    visible_targets,
    _rows,
)
KINDS = (TARGETS,)
