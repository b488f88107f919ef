"""A border line clears every licensee's sites, so only an administrator replaces one."""

from hashlib import sha256

from django.core.exceptions import ValidationError
from django.db import transaction

from core import writes
from core.access import Actor, require_admin
from rulebook.geography.border_survey import Survey
from stations.models.borders import BorderLine


@transaction.atomic
def set_border(*, actor: Actor, survey: Survey) -> bool:
    """Whether that changed anything."""
    require_admin(actor)
    if survey.fault:
        raise ValidationError(
            f"This is not the whole border with {survey.country}: {survey.fault}. A part of a "
            "border would clear sites near the rest, so import the FCC's file as it is served."
        )
    on_file = BorderLine.objects.select_for_update().filter(country=survey.country).first()
    line, lines = on_file or BorderLine(country=survey.country), survey.lines.wkb
    changes = {
        "lines": lines,
        "length_km": round(survey.length_km, 1),
        "sha256": sha256(lines).hexdigest(),
    }
    summary = f"Imported the border with {survey.country}."
    saved = writes.save(
        actor, line, changes, action="border.imported", summary=summary, imported=True
    )
    return saved is not None
