"""Which fields of a case's records say nothing of the complainant. All others are withheld.

Numbers with a fraction, free text and JSON are withheld unless they are named here, so a new field
starts out private.
"""

from functools import cache

from django.db import models

_OF_NO_FIXED_FORM = (models.CharField, models.TextField, models.FloatField, models.JSONField)
_HARMLESS = frozenset(
    {"reference", "rule", "exclusion", "author_name", "decided_by", "answered_by"}
)
# A record's own licensee wrote these. Another may have added the rest later.
FIRST_HAND = frozenset({"text", "value", "caption", "reason", "comment"})
# For these the audit trail says who did. The ledger's reasons are no one's: they quote the finding.
SECOND_HAND = frozenset(
    {"description", "result_text", "decision_reason", "struck_because", "reply"}
)
# Being empty means something here, so even the API says that there is text.
FLAGS = frozenset({"struck_because", "reply", "adjusts"})


@cache
def private_fields(model: type[models.Model]) -> "tuple[models.Field[object, object], ...]":
    return tuple(
        field
        for field in model._meta.concrete_fields
        if isinstance(field, _OF_NO_FIXED_FORM) and not field.choices
        if field.name not in _HARMLESS
    )


@cache
def open_names(model: type[models.Model]) -> frozenset[str]:
    private = private_fields(model)
    return frozenset(
        field.name
        for field in model._meta.concrete_fields
        # A reference in the audit trail carries the record's name, which may be typed text.
        if field not in private and not field.is_relation
    )
