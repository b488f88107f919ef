from datetime import date

import pytest

from dashboard import sweep
from notifications.models import Message
from stations.models.sites import Source
from stations.services.power import correct_power_change
from tests.support.plans import on
from tests.support.stations import make_transmitter


@pytest.fixture
def mill(alpine, staff, manager, viewer, outsider):
    transmitter = make_transmitter(alpine, power={"2026-03-15": 1000})
    transmitter.power_changes.update(source=Source.HISTORY)
    return transmitter


def mailed_on(day):
    known = list(Message.objects.values_list("pk", flat=True))
    with on(day):
        assert sweep.run() == {}
    new = Message.objects.exclude(pk__in=known)
    return sorted((message.to.partition("@")[0], message.subject) for message in new)


def test_staff_and_managers_are_reminded_once_with_thirty_days_left(mill):
    subject = "The window of MILL-A closes on Mar 15, 2027"
    assert mailed_on("2027-02-12") == []
    assert mailed_on("2027-02-13") == [("manager", subject), ("staff", subject)]
    assert "It opened with 1,000 W from" in Message.objects.first().body
    assert mailed_on("2027-02-13") == mailed_on("2027-03-15") == []


@pytest.mark.parametrize(("day", "count"), [("2027-03-15", 2), ("2027-03-16", 0)])
def test_after_downtime_it_goes_while_the_window_is_open(mill, day, count):
    assert len(mailed_on(day)) == count


def test_windows_that_close_together_make_one_mail(mill, alpine):
    other = make_transmitter(alpine, "MILL-B", power={"2026-03-10": 500})
    other.power_changes.update(source=Source.PLAN)
    subjects = {subject for _, subject in mailed_on("2027-03-01")}
    assert subjects == {"The window of MILL-B closes on Mar 10, 2027, and 1 more soon"}


def test_a_corrected_date_gets_a_new_reminder(mill, staff):
    mailed_on("2027-03-01")
    change = mill.power_changes.get()
    correct_power_change(actor=staff, change=change, effective_date=date(2026, 3, 20))
    assert mailed_on("2027-03-02")[0][1].endswith("Mar 20, 2027")


def test_an_import_starts_no_reminder(mill):
    mill.power_changes.update(source=Source.IMPORT)
    assert mailed_on("2027-03-01") == []
