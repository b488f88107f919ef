"""An audit event's before and after, in words."""

from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.utils import dateparse, formats, timezone
from django.utils.text import Truncator, capfirst

from core.models import Event

BLANK = "blank"


@dataclass(frozen=True)
class Change:
    label: str
    before: str
    after: str

    def __str__(self) -> str:
        if self.before == BLANK:
            return f"{self.label}: set to {self.after}"
        return f"{self.label}: from {self.before} to {self.after}"


def changes_of(event: Event) -> list[Change]:
    """The fields that an edit changed. An addition or a removal has none."""
    changes = []
    for name, before in event.before.items():
        if name not in event.after:
            continue
        if not before and event.reason and event.after[name] == event.reason:
            continue  # the field only keeps the reason, which is shown by itself
        field = _field(event.model, name)
        label = capfirst(str(field.verbose_name) if field else name.replace("_", " "))
        changes.append(Change(label, _words(field, before), _words(field, event.after[name])))
    return changes


def _field(model: str, name: str) -> "models.Field[Any, Any] | None":
    """Old events may name models and fields that a later release has dropped."""
    try:
        field = apps.get_model(model)._meta.get_field(name)
    except (LookupError, FieldDoesNotExist):
        return None
    return field if isinstance(field, models.Field) else None


def _words(field: "models.Field[Any, Any] | None", value: Any) -> str:
    if value in (None, "", [], {}):
        return BLANK
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        value = "an outline" if "coordinates" in value else value.get("name", value)
    elif isinstance(value, list):
        value = ", ".join(map(str, value))
    elif isinstance(field, models.DateField):
        value = _when(str(value))
    elif field and field.choices:
        value = dict(field.flatchoices).get(value, value)
    return Truncator(str(value)).chars(300)


def _when(stored: str) -> str:
    """A date or an instant as every page writes it. Erasure can leave other text in its place."""
    if day := dateparse.parse_date(stored):
        return formats.date_format(day)
    if instant := dateparse.parse_datetime(stored):
        return formats.date_format(timezone.localtime(instant), "DATETIME_FORMAT")
    return stored


def as_sentence(summary: str) -> str:
    return summary if summary.rstrip("”").endswith((".", "?", "!", "…")) else f"{summary}."
