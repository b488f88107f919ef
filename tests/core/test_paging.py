import pytest

from core import paging
from core.models import Submission


@pytest.fixture
def rows(db):
    Submission.objects.bulk_create(Submission(key=f"{number:02}") for number in range(60))
    return Submission.objects.order_by("key")


@pytest.mark.parametrize(
    ("asked", "first", "last"),
    [("", 1, 25), ("3", 51, 60), ("4", 1, 25), ("0", 1, 25), ("x", 1, 25), ("9" * 30, 1, 25)],
)
def test_a_page_that_does_not_exist_gives_the_first(rf, rows, asked, first, last):
    page = paging.paginate(rf.get("/", {"page": asked}), rows)

    assert (page.first, page.last, page.total) == (first, last, 60)


def test_a_long_list_is_not_counted_to_its_end(rf, rows, monkeypatch):
    monkeypatch.setattr(paging, "COUNT_LIMIT", 40)

    page = paging.paginate(rf.get("/"), rows)

    assert (page.total, page.more_than, page.has_next) == (None, 40, True)
