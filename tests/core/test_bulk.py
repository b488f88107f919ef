from datetime import date

import pytest
from django.forms.models import model_to_dict
from django.utils import timezone

from core import bulk
from core.models import Event

pytestmark = pytest.mark.django_db


def events(count, at):
    return [
        Event(
            at=at,
            object_id=number,
            summary="Peña\ttab\nline \\N 100%s",
            after={"day": date(1999, 7, 1), "watts": 49.9, "none": None},
            imported=bool(number % 2),
        )
        for number in range(count)
    ]


def test_rows_are_stored_exactly_as_django_would_store_them():
    now = timezone.now()
    Event.objects.bulk_create(events(60, now))
    bulk.insert(events(60, now))

    stored = [model_to_dict(event, exclude=["id"]) for event in Event.objects.order_by("id")]
    assert stored[60:] == stored[:60]


def test_ids_are_new_and_later_rows_carry_on_from_them():
    removed = Event.objects.create(object_id=0).pk
    Event.objects.all().delete()

    bulk.insert(inserted := events(60, timezone.now()))

    ids = [event.pk for event in inserted]
    assert ids == list(Event.objects.order_by("id").values_list("id", flat=True))
    assert removed < ids[0] < ids[-1] < Event.objects.create(object_id=0).pk
