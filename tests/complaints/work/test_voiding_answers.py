"""The way back from a false "not fixed" or confirmation, whoever recorded it."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from complaints.services.work import activities, answers, fixes, remedies, shutdown
from tests.complaints.work.test_voiding import resolved, seen, void
from tests.support.cases import fresh, log_case
from tests.support.people import api_of, client_of
from tests.support.stations import make_transmitter
from tests.support.trust import enter, trust
from tests.support.work import fail_remedies, fix


@pytest.fixture
def case(alpine, bayside, manager, neighbour):
    """Bayside entered its own transmitter, so it lacks the details."""
    make_transmitter(alpine, "MILL-A")
    enter(neighbour, bayside, "MILL-B", watts=1)
    return log_case(alpine, manager)


def deny(actor, case):
    fixes.report_not_fixed(actor=actor, case=case)
    return case.activities.latest("id")


def strike(actor, entry):
    activities.strike_activity(actor=actor, activity=entry, reason="They never said so.")


def results(case):
    return list(case.remedies.order_by("id").values_list("result", flat=True))


@pytest.mark.parametrize("one_failed_first", [False, True])
def test_the_receivers_manager_undoes_a_rivals_word(case, manager, neighbour, one_failed_first):
    if one_failed_first:
        remedies.try_remedy(actor=manager, case=case, kind="antenna", result="failed")
    remedy = fix(manager, case, on=date(2020, 1, 2))
    fixes.confirm_fix(actor=manager, case=case)
    before = seen(manager, case)
    entry = deny(neighbour, case)
    shutdown.declare_remedies_failed(actor=neighbour, case=case, reason="Nothing works.")
    assert seen(manager, case)["shutdowns"] == ["must_stop"]
    url = f"/api/v1/activities/{entry.pk}/strike/"
    assert api_of(manager).post(url, {"reason": "False."}, format="json").status_code == 200
    assert seen(manager, case) == before
    remedy.refresh_from_db()
    assert (remedy.result, remedy.result_on) == ("worked", date(2020, 1, 2))


def test_and_its_failed_remedy(case, manager, neighbour):
    fix(manager, case)
    before = seen(manager, case)
    entry = deny(neighbour, case)
    fail_remedies(neighbour, case)
    strike(manager, entry)
    void(manager, case.remedies.latest("id"))
    assert seen(manager, case) == before


def test_only_a_manager_and_only_without_the_details(case, manager, staff, neighbour):
    fix(manager, case)
    entry = deny(neighbour, case)
    url = reverse("activity-strike", args=[case.pk, entry.pk])

    def offered(user):
        client = client_of(user)
        return url in client.get(case.get_absolute_url()).text, client.get(url).status_code

    assert offered(manager) == offered(neighbour) == (True, 200)
    assert offered(staff) == (False, 403)
    with pytest.raises(PermissionDenied):
        void(neighbour, case.remedies.get())
    trust(manager.licensee, neighbour.licensee)
    assert offered(manager) == (False, 403)
    with pytest.raises(PermissionDenied):
        strike(manager, entry)


def test_an_answer_that_stands_keeps_the_remedy_failed(case, staff):
    fix(staff, case)
    first = deny(staff, case)
    fixes.resolve(actor=staff, case=case, text="Tightened it.")
    second = deny(staff, case)
    strike(staff, first)
    assert (results(case), fresh(case).step) == (["failed"], "investigating")
    strike(staff, second)
    assert (results(case), fresh(case).step) == (["worked"], "believed_fixed")


def test_the_complainants_own_word_cannot_be_voided(case, manager):
    fix(manager, case)
    answers.answer_as_complainant(case=case, fixed=False)
    with pytest.raises(ValidationError, match="that staff recorded"):
        strike(manager, case.activities.latest("id"))


@pytest.mark.parametrize("is_closed", [False, True])
def test_a_false_confirmation_brings_its_shutdown_back(case, manager, neighbour, is_closed):
    fail_remedies(manager, case)
    fix(manager, case)
    before = seen(manager, case)
    fixes.confirm_fix(actor=neighbour, case=case)
    entry = case.activities.latest("id")
    if is_closed:
        resolved(neighbour, case)
    assert seen(manager, case)["shutdowns"] == ["averted"]
    strike(manager, entry)
    assert seen(manager, case) == before
