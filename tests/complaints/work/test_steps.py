from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from complaints.models.cases import Step
from complaints.services.work import activities, closing, fixes, remedies
from core import events
from core.days import day_in
from core.models import Event
from stations.services.power import correct_power_change
from tests.support.cases import fresh, log_case
from tests.support.smtp import text_of
from tests.support.work import TOO_LATE, fix, fm_case, withdraw


def test_a_case_goes_from_new_to_resolved_and_each_step_is_audited(staff, case):
    steps = [fixes.investigate(actor=staff, case=case).step]
    remedy = remedies.try_remedy(actor=staff, case=case, kind="filter")
    steps.append(fresh(case).step)
    remedies.record_result(actor=staff, remedy=remedy, result="worked")
    steps.append(fresh(case).step)
    steps.append(fixes.confirm_fix(actor=staff, case=case).step)
    steps.append(closing.close_case(actor=staff, case=case, kind="resolved").step)

    assert steps == ["investigating", "remedying", "believed_fixed", "confirmed_fixed", "closed"]
    assert fresh(case).assignee == staff
    assert not case.parties.filter(is_open=True).exists()
    assert list(
        Event.objects.filter(actor_id=staff.pk).order_by("id").values_list("action", flat=True)
    ) == [
        "complaint.logged",
        "complaint.investigating",
        "remedy.tried",
        "complaint.remedying",
        "remedy.judged",
        "complaint.resolved",
        "complaint.confirmed",
        "complaint.closed",
    ]


def test_steps_out_of_order_are_refused_with_the_cause(staff, case):
    with pytest.raises(ValidationError, match="no fix to confirm"):
        fixes.confirm_fix(actor=staff, case=case)
    with pytest.raises(ValidationError, match="not marked as fixed"):
        fixes.report_not_fixed(actor=staff, case=case)
    with pytest.raises(ValidationError, match="Record the fix first"):
        closing.close_case(actor=staff, case=case, kind="resolved", reason="Surely.")
    with pytest.raises(ValidationError, match="already open"):
        closing.reopen_case(actor=staff, case=case, reason="Again.")
    remedies.try_remedy(actor=staff, case=case, kind="new_equipment")
    with pytest.raises(ValidationError, match="already begun"):
        fixes.investigate(actor=staff, case=case)
    with pytest.raises(ValidationError, match="result of the last remedy: New downconverter"):
        fixes.resolve(actor=staff, case=case, text="It stopped.")


def test_a_stale_copy_of_the_case_does_not_get_past_a_guard(staff, case):
    withdraw(staff, fresh(case))
    assert case.is_open
    with pytest.raises(ValidationError, match="closed"):
        fix(staff, case)


def test_closing_on_our_word_alone_needs_a_reason(staff, case):
    fixes.resolve(actor=staff, case=case, text="Tightened a connector.")
    with pytest.raises(ValidationError, match="has not confirmed"):
        closing.close_case(actor=staff, case=case, kind="resolved")
    closed = closing.close_case(actor=staff, case=case, kind="resolved", reason="No answer.")
    assert closed.closed_as == "resolved"


def test_the_complainants_word_undoes_a_remedy_that_we_thought_had_worked(staff, case):
    remedy = fix(staff, case)
    fixes.report_not_fixed(actor=staff, case=case, text="Still there at night.")
    remedy.refresh_from_db()
    assert (fresh(case).step, remedy.result) == (Step.INVESTIGATING, "failed")


def test_a_result_is_recorded_once_and_not_before_the_remedy(staff, case):
    remedy = remedies.try_remedy(actor=staff, case=case, kind="antenna", on=date(1999, 7, 9))
    with pytest.raises(ValidationError, match="not tried until Jul 9, 1999"):
        remedies.record_result(actor=staff, remedy=remedy, result="failed", on=date(1999, 7, 8))
    remedies.record_result(actor=staff, remedy=remedy, result="partly")
    with pytest.raises(ValidationError, match="already on record"):
        remedies.record_result(actor=staff, remedy=remedy, result="worked")


@pytest.mark.parametrize("kind", ["withdrawn", "unreachable", "refused_access", "not_ours"])
def test_closing_unresolved_needs_a_reason_which_is_never_mailed(staff, case, smtp_server, kind):
    activities.record_activity(actor=staff, case=case, kind="attempt")
    with pytest.raises(ValidationError, match="Say why"):
        closing.close_case(actor=staff, case=case, kind=kind, reason=" ")
    closing.close_case(actor=staff, case=case, kind=kind, reason="A difficult customer.")
    smtp_server.deliver()

    letter = smtp_server.to(case.email)[-1]
    assert fresh(case).closed_as == kind
    assert letter["Subject"] == f"Your interference complaint is closed ({case})"
    assert "difficult" not in text_of(letter)


def test_unreachable_needs_an_attempt_that_was_not_struck_out(staff, case):
    attempt = activities.record_activity(actor=staff, case=case, kind="attempt")
    activities.strike_activity(actor=staff, activity=attempt, reason="Another case.")
    with pytest.raises(ValidationError, match="at least one attempt"):
        closing.close_case(actor=staff, case=case, kind="unreachable", reason="No answer.")


def test_only_a_case_with_no_duty_closes_as_owing_nothing(alpine, staff, case):
    def close(one):
        return closing.close_case(actor=staff, case=one, kind="no_duty", reason="See the rule.")

    with pytest.raises(ValidationError, match="owes or covers"):
        close(case)
    with pytest.raises(ValidationError, match="Facts are missing"):
        close(log_case(alpine, installed_date=None))
    assert not close(log_case(alpine, received_date=TOO_LATE)).is_open


def test_a_duplicate_names_another_case_that_the_user_can_see(alpine, cedar, staff, case):
    def close(one, reference):
        closing.close_case(
            actor=staff, case=one, kind="duplicate", reason="Rang twice.", duplicate_of=reference
        )

    again, hidden = log_case(alpine), log_case(cedar, latitude=45.0)
    for reference, problem in [("", "case that stays"), (again, "itself"), (hidden, "no case")]:
        with pytest.raises(ValidationError, match=problem):
            close(again, str(reference))
    close(again, case.reference.lower())
    assert again.activities.get().text == f"Duplicate of {case}. Rang twice."
    with pytest.raises(ValidationError, match="itself closed as a duplicate"):
        close(case, again.reference)


def test_another_party_may_fix_and_close_a_case_but_not_give_it_up(neighbour, shared_case):
    with pytest.raises(PermissionDenied, match="Only Alpine Wireless"):
        withdraw(neighbour, shared_case)
    assert fix(neighbour, shared_case).licensee == neighbour.licensee
    fixes.confirm_fix(actor=neighbour, case=shared_case)
    assert not closing.close_case(actor=neighbour, case=shared_case, kind="resolved").is_open


def test_a_reopened_case_is_assessed_against_todays_records(staff, case, transmitter):
    withdraw(staff, case)
    correct_power_change(actor=staff, change=transmitter.power_changes.get(), watts=40)
    events.run_pending()
    assert fresh(case).outcome == "owed"

    closing.reopen_case(actor=staff, case=case, reason="They are back.")
    events.run_pending()
    case = fresh(case)
    assert (case.step, case.closed_date, case.outcome) == (Step.INVESTIGATING, None, "not_owed")


def test_work_is_dated_between_the_receipt_and_today(staff, case):
    for day, problem in [
        (date(1999, 6, 30), "before the complaint was received"),
        (day_in("UTC") + timedelta(days=3), "in the future"),
    ]:
        with pytest.raises(ValidationError, match=problem):
            activities.record_activity(actor=staff, case=case, kind="call", on=day)
    activities.record_activity(actor=staff, case=case, kind="call", on=date(1999, 7, 20))
    with pytest.raises(ValidationError, match="went on until Jul 20, 1999"):
        closing.close_case(
            actor=staff, case=case, kind="withdrawn", reason="Gone.", on=date(1999, 7, 5)
        )


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"kind": "measurement", "text": "Roof", "unit": "dBm"}, "value"),
        ({"kind": "measurement", "text": "Roof", "value": -40}, "unit"),
        ({"kind": "measurement", "text": "Roof", "value": float("nan"), "unit": "dBm"}, "value"),
        ({"kind": "measurement", "text": "Roof", "value": -40, "unit": "furlongs"}, "unit"),
        ({"kind": "call", "value": 3}, "value"),
        ({"kind": "visit"}, "text"),
        ({"kind": "confirmed"}, "kind"),
    ],
)
def test_a_bad_entry_is_refused_by_field(staff, case, fields, field):
    with pytest.raises(ValidationError) as refusal:
        activities.record_activity(actor=staff, case=case, **fields)
    assert list(refusal.value.message_dict) == [field]
    assert fresh(case).step == Step.NEW


def test_a_visit_starts_the_investigation_and_a_call_does_not(staff, case):
    activities.record_activity(actor=staff, case=case, kind="call")
    assert fresh(case).step == Step.NEW
    activities.record_activity(actor=staff, case=case, kind="visit", text="Saw it.")
    assert fresh(case).step == Step.INVESTIGATING


def test_a_licensee_strikes_out_only_its_own_entries(staff, neighbour, shared_case):
    call = activities.record_activity(actor=staff, case=shared_case, kind="call")
    with pytest.raises(PermissionDenied):
        activities.strike_activity(actor=neighbour, activity=call, reason="Never happened.")


def test_the_complainant_is_mailed_at_the_steps_that_concern_them(staff, case, smtp_server):
    smtp_server.deliver()
    fixes.investigate(actor=staff, case=case)
    remedies.try_remedy(actor=staff, case=case, kind="antenna", result="failed")
    fix(staff, case)
    fixes.confirm_fix(actor=staff, case=case)
    closing.close_case(actor=staff, case=case, kind="resolved")
    closing.reopen_case(actor=staff, case=case, reason="It is back.")
    fix(staff, case, notify=False)

    assert [mail["Subject"] for mail in smtp_server.deliver()] == [
        f"Is the interference gone? ({case})",
        f"Your interference complaint is closed ({case})",
        f"Your interference complaint is open again ({case})",
    ]


def test_technical_help_is_given_before_the_case_can_close(db, smtp_server):
    engineer, case = fm_case(date(2022, 3, 1))
    assert case.outcome == "assistance_only"
    with pytest.raises(ValidationError, match="Give the advice first"):
        closing.close_case(actor=engineer, case=case, kind="no_duty", reason="Past the year.")

    remedies.give_advice(actor=engineer, case=case)
    smtp_server.deliver()
    assert "FM trap" in text_of(smtp_server.to(case.email)[-1])
    assert not closing.close_case(
        actor=engineer, case=case, kind="no_duty", reason="Advised."
    ).is_open


def test_a_rule_with_no_letter_of_advice_sends_none(staff, case):
    with pytest.raises(ValidationError, match="no letter of advice"):
        remedies.give_advice(actor=staff, case=case)
