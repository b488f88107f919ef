"""A record that was merged into another stays as history, and takes nothing new.

Its `merged_into` is always the last survivor: a later merge repoints it.
"""

from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import Model

M = TypeVar("M", bound=Model)


class MergedAway(PermissionDenied):
    """The survivor is not named, since it may be a case that the actor cannot see."""

    def __init__(self, record: Any) -> None:
        kind = record._meta.verbose_name
        super().__init__(f"{record} was merged into another {kind}, and takes nothing new.")
        self.record = record


def survivor_of(record: M) -> M:
    """The record that now stands for this one, which is usually itself."""
    survivor: M | None = getattr(record, "merged_into", None)
    return survivor or record


def require_unmerged(record: Any) -> None:
    if record.merged_into_id:
        raise MergedAway(record)


def name_apart(name: str, merged_licensee_id: int, longest: int = 200) -> str:
    """For a merged licensee's record, whose name or number the survivor already uses."""
    suffix = f"-M{merged_licensee_id}"
    return name[: longest - len(suffix)] + suffix
