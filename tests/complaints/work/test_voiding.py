"""A voided remedy or note counts for nothing, and stays in the history."""

from datetime import date
from importlib import import_module

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError

from complaints.models.work import Activity
from complaints.selectors.complaint_log import complaint_log, log_request
from complaints.selectors.status import status_of
from complaints.selectors.work import Work, answers_open_to
from complaints.services.notes import add_note
from complaints.services.work import activities, answers, closing, fixes, remedies, shutdown
from complaints.services.work.voiding import strike_remedy
from core import events
from core.models import Event
from stations.models.sites import Transmitter
from tests.support.browser import accessibility_faults, sign_in
from tests.support.cases import fresh, log_case
from tests.support.people import api_of, client_of
from tests.support.plans import pdf_text
from tests.support.smtp import text_of
from tests.support.stations import make_transmitter
from tests.support.work import fail_remedies, fix, fm_case, today_lines, withdraw

WRONG = {"reason": "It belongs to another case."}


def void(actor, remedy):
    return strike_remedy(actor=actor, remedy=remedy, **WRONG)


def seen(actor, case):
    """All that is worked out from a case's records."""
    events.run_pending()
    case = fresh(case)
    rows = complaint_log(actor, log_request(Transmitter.objects.order_by("id").first()))
    (row,) = (row for row in rows if row.id == case.pk)
    return {
        "step": (case.step, case.closed_as, case.closed_date),
        "open": set(case.parties.values_list("is_open", flat=True)),
        "targets": sorted(case.targets.values_list("kind", "state", "met_on")),
        "log": (row.actions, row.status, row.first_contact_date),
        "status page": (status_of(Work(case)), answers_open_to(case)),
        "shutdowns": list(case.shutdowns.exclude(state="void").values_list("state", flat=True)),
    }


def resolved(actor, case):
    closing.close_case(actor=actor, case=case, kind="resolved", reason="It is gone.")


BEFORE = {
    "new": lambda actor, case: None,
    "investigating": lambda actor, case: fixes.investigate(actor=actor, case=case),
    "visited": lambda actor, case: activities.record_activity(
        actor=actor, case=case, kind="visit", text="Looked."
    ),
    "trying": lambda actor, case: remedies.try_remedy(actor=actor, case=case, kind="antenna"),
    "must stop": fail_remedies,
    "reopened": lambda actor, case: (
        withdraw(actor, case),
        closing.reopen_case(actor=actor, case=case, reason="Back."),
    ),
}
AFTER = {
    "asked": lambda actor, case: None,
    "confirmed": lambda actor, case: answers.answer_as_complainant(case=case, fixed=True),
    "denied by staff": lambda actor, case: fixes.report_not_fixed(actor=actor, case=case),
    "closed": lambda actor, case: (
        fixes.confirm_fix(actor=actor, case=case),
        resolved(actor, case),
    ),
}


@pytest.mark.parametrize("after", AFTER)
@pytest.mark.parametrize("before", BEFORE)
def test_worked_on_the_wrong_case_leaves_no_trace_but_history(manager, case, before, after):
    BEFORE[before](manager, case)
    untouched = seen(manager, case)
    slip = fix(manager, case)
    AFTER[after](manager, case)
    assert seen(manager, case) != untouched

    assert api_of(manager).post(f"/api/v1/remedies/{slip.pk}/strike/", WRONG).status_code == 200

    assert seen(manager, case) == untouched
    assert Event.objects.get(action="remedy.struck").reason == WRONG["reason"]
    assert Event.objects.filter(action="remedy.judged", object_id=slip.pk).exists()


@pytest.mark.parametrize("after", ["confirmed", "denied by staff", "closed"])
def test_a_fix_recorded_twice_stands_on_the_first(alpine, staff, case, after):
    other = log_case(alpine)
    for each in (case, other):
        fix(staff, each)
    twice = fix(staff, case)
    for each in (case, other):
        AFTER[after](staff, each)
    void(staff, twice)
    assert seen(staff, case) == seen(staff, other)


def test_a_remedy_found_to_work_meanwhile_keeps_the_case_fixed(staff, case):
    real = remedies.try_remedy(actor=staff, case=case, kind="antenna")
    slip = fix(staff, case)
    remedies.record_result(actor=staff, remedy=real, result="worked")
    void(staff, slip)
    now = seen(staff, case)
    assert now["step"][0] == "believed_fixed"
    assert "Filter" not in str(now["log"])


def test_the_complainants_own_denial_stays_in_the_log(staff, case):
    slip = fix(staff, case)
    answers.answer_as_complainant(case=case, fixed=False, text="Nobody came.")
    void(staff, slip)
    (action,) = seen(staff, case)["log"][0]
    assert action.endswith("Complainant said it is not fixed. Nobody came.")


def test_a_case_that_closed_for_another_reason_stays_closed(staff, case):
    slip = fix(staff, case)
    withdraw(staff, case)
    void(staff, slip)
    assert fresh(case).closed_as == "withdrawn"


def test_advice_that_was_never_given_reopens_the_case(db):
    engineer, case = fm_case(date(2022, 1, 1))
    advice = remedies.give_advice(actor=engineer, case=case)
    closing.close_case(actor=engineer, case=case, kind="no_duty", reason="Advised.")
    answer = api_of(engineer).post(f"/api/v1/remedies/{advice.pk}/strike/", WRONG)
    assert "voiding it reopens it" in answer["Warning"]
    assert fresh(case).step == "new"


def test_an_unsent_letter_is_cancelled(staff, case, smtp_server):
    smtp_server.deliver()
    count = len(smtp_server.to(case.email))
    void(staff, fix(staff, case))
    smtp_server.deliver()
    assert len(smtp_server.to(case.email)) == count


def test_a_letter_that_went_is_corrected_once(staff, case, smtp_server):
    slip = fix(staff, case)
    resolved(staff, case)
    smtp_server.deliver()
    count = len(smtp_server.to(case.email))
    void(staff, slip)
    smtp_server.deliver()
    (correction,) = smtp_server.to(case.email)[count:]
    assert "Your case is open." in text_of(correction)
    assert WRONG["reason"] not in text_of(correction)


def test_a_shutdown_goes_with_the_only_remedy_that_failed(staff, manager, case):
    untouched = seen(staff, case)
    fail_remedies(staff, case)
    void(staff, case.remedies.get())
    assert seen(staff, case) == untouched
    assert today_lines(manager) == []
    assert fail_remedies(staff, case).state == "must_stop"


def test_a_shutdown_stands_on_another_remedy_that_failed(staff, case):
    remedies.try_remedy(actor=staff, case=case, kind="antenna", result="failed")
    fail_remedies(staff, case)
    void(staff, case.remedies.get(kind="filter"))
    assert seen(staff, case)["shutdowns"] == ["must_stop"]


def test_managers_hear_of_a_shutdown_that_comes_back(staff, manager, case, smtp_server):
    fail_remedies(staff, case)
    slip = fix(staff, case)
    fixes.confirm_fix(actor=staff, case=case)
    void(staff, slip)
    smtp_server.deliver()
    assert sum("must stop" in mail["Subject"] for mail in smtp_server.to(manager.email)) == 2


def test_a_stop_that_lost_its_grounds_needs_a_manager_and_no_fix(staff, manager, case):
    stopped = shutdown.record_stop(actor=staff, shutdown=fail_remedies(staff, case))
    void(staff, case.remedies.get())
    assert "No remedy left" not in str(seen(staff, case)["log"])
    assert "without a fix" in client_of(manager).get(case.get_absolute_url()).text
    with pytest.raises(PermissionDenied):
        shutdown.resume(actor=staff, shutdown=stopped)
    assert shutdown.resume(actor=manager, shutdown=stopped).state == "resumed"


def test_a_return_to_the_air_on_a_voided_fix_raises_the_shutdown_again(staff, case):
    first = fail_remedies(staff, case)
    stopped = shutdown.record_stop(actor=staff, shutdown=first, on=date(1999, 8, 2))
    resolved(staff, case)
    slip = fix(staff, case)
    shutdown.resume(actor=staff, shutdown=stopped)
    void(staff, slip)
    now = seen(staff, case)
    assert (now["step"][0], sorted(now["shutdowns"])) == ("remedying", ["must_stop", "resumed"])


def test_a_void_remedy_takes_no_result_and_no_second_voiding(staff, case):
    slip = remedies.try_remedy(actor=staff, case=case, kind="filter")
    with pytest.raises(ValidationError, match="Say what is wrong"):
        strike_remedy(actor=staff, remedy=slip, reason=" ")
    void(staff, slip)
    with pytest.raises(ValidationError, match="already void"):
        void(staff, slip)
    with pytest.raises(ValidationError, match="takes no result"):
        remedies.record_result(actor=staff, remedy=slip, result="worked")


def test_a_rival_on_the_case_cannot_void_our_entries(alpine, bayside, staff, neighbour):
    make_transmitter(bayside)
    case = log_case(alpine)
    remedy, rival = fix(staff, case), api_of(neighbour)
    shared, internal = (add_note(actor=staff, case=case, text="x", shared=s) for s in (True, False))
    paths = (f"remedies/{remedy.pk}", f"notes/{shared.pk}", f"notes/{internal.pk}")
    codes = [rival.post(f"/api/v1/{path}/strike/", WRONG).status_code for path in paths]
    assert codes == [403, 403, 404]


def test_a_void_note_leaves_the_other_licensees_list(alpine, bayside, staff, neighbour):
    make_transmitter(bayside)
    case = log_case(alpine)
    note = add_note(actor=staff, case=case, text="Meant for RF-7.", shared=True)
    assert api_of(staff).post(f"/api/v1/notes/{note.pk}/strike/", WRONG).status_code == 200
    notes = f"/api/v1/complaints/{case.pk}/notes/"
    assert api_of(neighbour).get(notes).json()["results"] == []
    assert api_of(staff).get(notes).json()["results"][0]["struck_because"] == WRONG["reason"]


def test_the_case_file_keeps_void_entries_apart(staff, case):
    void(staff, fix(staff, case))
    text = pdf_text(client_of(staff).get(f"/cases/{case.pk}/file.pdf").getvalue())
    assert "No work has been recorded." in text
    assert f"Voided: {WRONG['reason']}" in text


def test_a_fix_stored_by_the_first_release_can_be_voided(staff, case):
    untouched = seen(staff, case)
    slip = fix(staff, case)
    Activity.objects.update(remedy=None)
    migration = import_module("complaints.migrations.0005_voiding_stored_work")
    migration.link_fixes_to_remedies(apps, None)
    void(staff, slip)
    assert seen(staff, case) == untouched


def test_voiding_in_a_browser(page, site, staff, case):
    add_note(actor=staff, case=case, text="Meant for RF-7.")
    fix(staff, case)
    resolved(staff, case)
    sign_in(page, site, staff)
    page.goto(site + case.get_absolute_url())
    page.get_by_role("link", name="Void Filter").click()
    page.get_by_label("What is wrong with it").fill("Wrong case.")
    page.get_by_role("button", name="Void it").click()
    assert "reopens it" in page.get_by_role("alert").inner_text()
    assert accessibility_faults(page) == []
    page.get_by_role("button", name="Confirm and save").click()
    page.get_by_role("link", name="Void this note").click()
    page.get_by_label("Reason").fill("Wrong case too.")
    page.get_by_role("button", name="Void it").click()
    page.get_by_text("The note is void.").wait_for()
    assert fresh(case).step == "new"
