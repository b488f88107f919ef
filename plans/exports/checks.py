from collections.abc import Iterator

from django.db.models import QuerySet

from core.access import Actor
from core.chunks import chunks
from core.tables import ExportKind, ExportRow
from plans.models.plans import Plan
from plans.selectors.checks import site_checks
from plans.selectors.plans import visible_plans

COLUMNS = (
    "plan",
    "rule",
    "subject",
    "distance_km",
    "result",
    "licensee",
    "advisory",
    "blocks_start",
    "explanation",
    "figures",
)


def _rows(actor: Actor, plans: QuerySet[Plan]) -> Iterator[ExportRow]:
    for batch in chunks(plans.iterator()):
        sections = site_checks(batch)
        yield from (
            {
                "plan": plan.name,
                "rule": section.text.citation,
                "subject": check.subject,
                "distance_km": check.distance_km,
                "result": check.result.value,
                "licensee": plan.licensee.name,
                "advisory": section.advisory,
                "blocks_start": section.blocks(check),
                "explanation": f"{check.sentence} {section.overview}".strip(),
                "figures": " | ".join(f"{name}: {value}" for name, value in check.figures),
            }
            for plan in batch
            for section in sections[plan.pk]
            for check in section.checks
        )


SITE_CHECKS = ExportKind("site-checks", "Site checks", COLUMNS, visible_plans, _rows)
KINDS = [SITE_CHECKS]
