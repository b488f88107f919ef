"""Finding every record that hangs from another, and scrubbing what people typed in them."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.db import models
from django.db.models import QuerySet

from core.models import Event

Scrub = Callable[[str], str]
# Who did the work, and the product's own words: neither is about the complainant.
KEPT_FIELDS = frozenset(
    {
        *("author_name", "answered_by", "decided_by", "overruled_by", "recorded_by"),
        *("caused_by", "removed_by", "sent_by", "headline", "grounds", "why"),
    }
)
_EVENT_TEXTS = ("summary", "reason", "failure", "before", "after")


def dependents(
    owner: type[models.Model], through: tuple[type[models.Model], ...] = (), within: str = ""
) -> Iterator[tuple[type[models.Model], str]]:
    """Each model that points at the owner, however indirectly, with the path back to it."""
    for relation in owner._meta.get_fields(include_hidden=True):
        if isinstance(relation, models.ManyToOneRel):
            model: Any = relation.related_model
            if model not in (owner, *through):
                path = f"{relation.field.name}{within}"
                yield model, path
                yield from dependents(model, (*through, owner), f"__{path}")


def typed_fields(model: type[models.Model]) -> list["models.Field[Any, Any]"]:
    return [
        field
        for field in model._meta.concrete_fields
        if isinstance(field, models.CharField | models.TextField)
        and not field.choices
        and field.name not in KEPT_FIELDS
    ]


def scrub_rows(rows: QuerySet[Any], scrub: Scrub) -> None:
    fields = typed_fields(rows.model)
    found = list(rows.values("pk", *(field.name for field in fields))) if fields else []
    for row in found:
        texts = {field.name: scrub(row[field.name])[: field.max_length] for field in fields}
        if any(text != row[name] for name, text in texts.items()):
            rows.model._base_manager.filter(pk=row["pk"]).update(**texts)


def scrub_dependents(owners: QuerySet[Any], scrub: Scrub) -> None:
    for model, path in dependents(owners.model):
        scrub_rows(model._base_manager.filter(**{f"{path}__in": owners}), scrub)


def scrub_events(events: Iterable[Event], scrub: Scrub) -> None:
    changed = []
    for event in events:
        old = [getattr(event, name) for name in _EVENT_TEXTS]
        if (new := [scrubbed(value, scrub) for value in old]) != old:
            vars(event).update(zip(_EVENT_TEXTS, new, strict=True))
            changed.append(event)
    Event.objects.bulk_update(changed, _EVENT_TEXTS, 200)


def scrubbed(value: Any, scrub: Scrub) -> Any:
    """A text, or every text inside stored JSON."""
    if isinstance(value, dict):
        return {k: v if k in KEPT_FIELDS else scrubbed(v, scrub) for k, v in value.items()}
    if isinstance(value, list):
        return [scrubbed(each, scrub) for each in value]
    return scrub(value) if isinstance(value, str) else value
