"""Pages of a list, at a cost that does not grow with the list."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from django.db.models import Model, QuerySet
from django.http import HttpRequest

M = TypeVar("M", bound=Model)
PAGE_SIZE = 25
COUNT_LIMIT = 1000


@dataclass(frozen=True)
class Page(Generic[M]):
    rows: list[M]
    number: int
    first: int
    has_next: bool
    total: int | None  # None when there are more than we care to count

    @property
    def last(self) -> int:
        return self.first + len(self.rows) - 1

    @property
    def more_than(self) -> int:
        return max(COUNT_LIMIT, self.last)


def paginate(request: HttpRequest, rows: QuerySet[M], size: int = PAGE_SIZE) -> Page[M]:
    asked = request.GET.get("page", "")
    number = max(1, int(asked)) if asked.isdecimal() and len(asked) < 8 else 1
    start = (number - 1) * size
    found = list(rows[start : start + size + 1])
    if not found and number > 1:
        number, start = 1, 0
        found = list(rows[: size + 1])
    has_next = len(found) > size
    total = start + len(found)
    if has_next:
        total = rows.order_by().values("pk")[: COUNT_LIMIT + 1].count()
    known = not has_next or total <= COUNT_LIMIT
    return Page(found[:size], number, start + 1, has_next, total if known else None)
