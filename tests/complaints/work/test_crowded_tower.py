"""Fourteen FM stations on one tower all owe technical help. Release 1.0.0 stored twelve."""

from dataclasses import replace
from datetime import date

import pytest

from complaints.assessing import Assessor, essence
from complaints.models.cases import Complaint, Determination
from complaints.selectors.complaint_log import complaint_log, log_request
from complaints.services.determinations import reassess_all
from complaints.services.work.erasure import erase_complainant
from core import events
from core.access import COMMAND_LINE
from core.models import Event
from notifications.models import Message
from tests.support.cases import fresh, log_case
from tests.support.people import make_licensee
from tests.support.stations import make_tower, make_transmitter
from tests.support.work import withdraw

FM = {"service": "FM", "power": {"2010-01-15": 50_000}}


@pytest.fixture
def stations(db):
    owners = [make_licensee(f"Radio{number} Inc", services=["FM"]) for number in range(14)]
    return [make_transmitter(one, f"K{one.pk:03}", **FM) for one in owners]


@pytest.fixture
def case(stations):
    case = log_case(stations[0].licensee, received_date=date(2020, 6, 1))
    events.run_pending()
    return case


def store_as_released(case):
    stored = case.determination.finding
    Determination.objects.update(finding=stored | {"candidates": stored["candidates"][:12]})


def logged(station):
    return [(row.id, row.distance_m) for row in complaint_log(COMMAND_LINE, log_request(station))]


def test_all_fourteen_are_stored(case):
    assert len(fresh(case).determination.found.candidates) == 14


@pytest.mark.parametrize("state", ["new", "stored", "closed", "erased"])
def test_every_stations_log_has_the_complaint(stations, case, state):
    far = make_transmitter(stations[13].licensee, "KFAR", make_tower("Far", 39.2), **FM)
    if state != "new":
        store_as_released(case)
    if state in ("closed", "erased"):
        withdraw(COMMAND_LINE, case)
    if state == "erased":
        erase_complainant(actor=COMMAND_LINE, case=case, reason="They asked.")
    assert [logged(station) for station in stations] == [[(case.pk, 200)]] * 14
    assert logged(far) == []


@pytest.mark.parametrize("is_closed", [False, True])
def test_reassessing_a_stored_case_writes_and_mails_nothing(case, is_closed):
    store_as_released(case)
    if is_closed:
        withdraw(COMMAND_LINE, case)
    events.run_pending()
    before = Event.objects.count(), Message.objects.count()
    reassess_all(Complaint.objects.all(), cause="A station changed.")
    assert (Event.objects.count(), Message.objects.count()) == before


def test_a_managers_decision_to_keep_a_finding_has_the_same_digest(stations, case):
    whole = Assessor().finding(case)
    released = replace(whole, candidates=whole.candidates[:12])
    for station in stations:
        assert essence(whole, station.pk) == essence(released, station.pk)
