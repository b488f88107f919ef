import pytest
from django.db import transaction

from core import audit, events
from core.access import PRODUCT
from core.models import Event, SiteSettings


@pytest.fixture
def heard(monkeypatch):
    """The batches of summaries that a handler got. It fails on any summary in `heard.broken`."""

    class Heard(list):
        broken = set()

    batches = Heard()

    def handler(batch):
        summaries = [event.summary for event in batch]
        if batches.broken & set(summaries):
            raise RuntimeError("broken")
        batches.append(summaries)

    monkeypatch.setattr(events, "_handlers", lambda: {"test.happened": [handler]})
    return batches


def happen(*summaries):
    subject = SiteSettings(pk=1)
    audit.record(*(audit.draft(PRODUCT, "test.happened", subject, text) for text in summaries))


def test_handlers_wait_for_the_commit_and_get_one_batch(transactional_db, heard):
    with transaction.atomic():
        happen("a", "b")
        assert heard == []

    assert heard == [["a", "b"]]


def test_a_rolled_back_event_is_never_heard(transactional_db, heard):
    with transaction.atomic():
        happen("a")
        transaction.set_rollback(True)
    events.run_pending()

    assert heard == []


def test_an_event_missed_at_the_commit_is_handled_once_later(db, heard):
    happen("a")
    events.run_pending()
    events.run_pending()

    assert heard == [["a"]]


def test_a_failing_event_blocks_no_other_and_is_tried_again(db, heard):
    heard.broken = {"b"}
    happen("a", "b", "c")
    events.run_pending()

    assert heard == [["a"], ["c"]]
    assert "broken" in Event.objects.get(pending=True).failure

    heard.broken = set()
    events.run_pending(retry_failed=True)

    assert heard[-1] == ["b"]
    assert not Event.objects.filter(pending=True).exists()
