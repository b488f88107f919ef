"""A shutdown under 27.58(d) does not follow its case to a rule that has none."""

from datetime import date
from importlib import import_module

import pytest
from django.apps import apps

from complaints.models.cases import Complaint
from complaints.services import decisions, intake
from complaints.services.work import shutdown
from core import events
from tests.support.people import client_of
from tests.support.smtp import text_of
from tests.support.stations import make_transmitter
from tests.support.work import fail_remedies, today_lines


@pytest.fixture(autouse=True)
def fm_station(bayside, case):
    return make_transmitter(bayside, "KBAY", service="FM", power={"1999-03-15": 50_000})


def change_rule(actor, case, rule):
    intake.correct_facts(actor=actor, case=case, rule=rule)
    events.run_pending()


@pytest.mark.parametrize("is_overruled", [False, True])
def test_a_pending_shutdown_lapses_and_comes_back(
    alpine, bayside, manager, neighbour, case, smtp_server, is_overruled
):
    if is_overruled:
        both = [alpine, bayside]
        decisions.overrule(actor=manager, case=case, outcome="owed", licensees=both, reason="Both.")
    fail_remedies(manager, case)
    smtp_server.deliver()
    count = len(smtp_server.messages)

    change_rule(manager, case, "73.318")

    smtp_server.deliver()
    assert case.shutdowns.get().state == "lapsed"
    assert not [mail for mail in smtp_server.messages[count:] if "stop" in mail["Subject"]]
    assert today_lines(manager) == today_lines(neighbour) == []
    assert client_of(manager).get(f"/cases/{case.pk}/file.pdf").status_code == 200
    change_rule(manager, case, "27.58")
    assert case.shutdowns.get().state == "must_stop"
    smtp_server.deliver()
    *_, called_off, again = map(text_of, smtp_server.to(manager.email))
    assert "disregard our earlier mail" in called_off
    assert "must stop" in again


def test_a_stop_already_made_can_be_lifted_with_no_fix(manager, case):
    first = fail_remedies(manager, case)
    stopped = shutdown.record_stop(actor=manager, shutdown=first, on=date(1999, 8, 2))
    change_rule(manager, case, "73.318")
    assert "Go back on the air" in client_of(manager).get(case.get_absolute_url()).text
    assert shutdown.resume(actor=manager, shutdown=stopped).resumed_on


def test_one_that_the_first_release_left_pending_lapses_on_upgrade(manager, case):
    fail_remedies(manager, case)
    Complaint.objects.update(rule="73.318")
    import_module("complaints.migrations.0005_voiding_stored_work").lapse_fm_shutdowns(apps, None)
    assert case.shutdowns.get().state == "lapsed"
