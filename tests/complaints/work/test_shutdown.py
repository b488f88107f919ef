from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from complaints.services import decisions, intake
from complaints.services.work import closing, fixes, remedies, shutdown
from core import events
from stations.services.power import correct_power_change, record_power_change
from tests.support.cases import fresh, log_case
from tests.support.people import make_user
from tests.support.smtp import text_of
from tests.support.stations import history_of, make_transmitter
from tests.support.work import TOO_LATE, fail_remedies, fix, fm_case, today_lines, withdraw

STOPPED = date(1999, 8, 2)
MUST_STOP = ("STOP", "MILL-A must stop operating", "Record the stop")


def state_of(record):
    events.run_pending()
    record.refresh_from_db()
    return record.state


def alerts(smtp_server):
    found = smtp_server.deliver()
    return sorted((m["To"], m["Subject"]) for m in found if "Remedies tried" in text_of(m))


def stop(actor, case, on=STOPPED):
    return shutdown.record_stop(actor=actor, shutdown=fail_remedies(actor, case), on=on)


def close_resolved(actor, case):
    return closing.close_case(actor=actor, case=case, kind="resolved", reason="It is gone.")


def test_remedies_must_have_been_tried_and_have_fallen_short(staff, case):
    def declare():
        return shutdown.declare_remedies_failed(actor=staff, case=case, reason="None is left.")

    with pytest.raises(ValidationError, match="First record the remedies"):
        declare()
    remedy = remedies.try_remedy(actor=staff, case=case, kind="filter")
    with pytest.raises(ValidationError, match="First record the remedies"):
        declare()
    remedies.record_result(actor=staff, remedy=remedy, result="partly")
    assert not case.shutdowns.exists()
    assert declare().state == "must_stop"
    with pytest.raises(ValidationError, match="already on record"):
        declare()


def test_an_owed_case_alerts_the_managers_once_and_tops_their_today(
    staff, manager, outsider, case, smtp_server
):
    fail_remedies(staff, case)
    assert alerts(smtp_server) == [(manager.email, f"MILL-A must stop operating ({case})")]
    assert today_lines(manager) == [MUST_STOP]
    assert today_lines(outsider) == []

    intake.correct_facts(actor=staff, case=case, latitude=39.1015)
    assert alerts(smtp_server) == []


def test_it_cannot_close_as_resolved_until_a_later_fix_is_confirmed(staff, manager, case):
    record = fail_remedies(staff, case)
    with pytest.raises(ValidationError, match="later remedy that worked"):
        fixes.resolve(actor=staff, case=case, text="It went away.")
    fix(staff, case)
    with pytest.raises(ValidationError, match="cannot close as resolved"):
        close_resolved(manager, case)
    assert today_lines(manager) == [MUST_STOP]

    fixes.confirm_fix(actor=staff, case=case)
    assert state_of(record) == "averted"
    assert today_lines(manager) == []
    assert not close_resolved(staff, case).is_open


def test_the_stop_writes_the_power_history_and_lets_the_case_close(staff, case, transmitter):
    stop(staff, case)
    assert history_of(transmitter) == [("1999-03-15", 1000), ("1999-08-02", 0)]
    events.run_pending()
    assert closing.close_case(actor=staff, case=case, kind="resolved").outcome == "owed"


def test_a_stop_on_the_day_of_receipt_leaves_the_determination_standing(staff, case, transmitter):
    stop(staff, case, on=case.received_date)
    events.run_pending()
    assert history_of(transmitter)[-1] == ("1999-07-02", 0)
    assert (fresh(case).outcome, fresh(case).review_cause) == ("owed", "")


def test_a_stop_leaves_standing_a_neighbours_complaint_of_that_day(alpine, staff, case):
    neighbours = log_case(alpine, received_date=STOPPED)
    stop(staff, case)
    events.run_pending()
    assert fresh(neighbours).outcome == "owed"


def test_going_back_on_the_air_needs_a_fix_even_on_a_closed_case(staff, case, transmitter):
    record = stop(staff, case)
    close_resolved(staff, case)
    back = date(1999, 9, 1)
    with pytest.raises(ValidationError, match="needs a fix"):
        shutdown.resume(actor=staff, shutdown=record, on=back)
    with pytest.raises(ValidationError, match="stop"):
        record_power_change(actor=staff, transmitter=transmitter, effective_date=back, watts=1000)

    remedy = fix(staff, case, on=date(1999, 8, 30))
    with pytest.raises(ValidationError, match="A rise needs a plan"):
        shutdown.resume(actor=staff, shutdown=record, on=back, watts=1500)
    with pytest.raises(ValidationError, match="before Aug 30"):
        shutdown.resume(actor=staff, shutdown=record, on=STOPPED)
    record = shutdown.resume(actor=staff, shutdown=record, on=back)

    assert (record.state, record.fix) == ("resumed", remedy)
    assert history_of(transmitter)[-1] == ("1999-09-01", 1000)
    assert not fresh(case).is_open


@pytest.mark.parametrize(("watts", "added"), [(None, []), (400, [("1999-08-02", 400)])])
def test_a_stop_of_less_than_a_day_leaves_no_silent_day(staff, case, transmitter, watts, added):
    record = stop(staff, case)
    fix(staff, case, on=STOPPED)
    shutdown.resume(actor=staff, shutdown=record, on=STOPPED, watts=watts)
    assert history_of(transmitter) == [("1999-03-15", 1000), *added]


def test_confirming_the_silence_is_not_confirming_the_fix(staff, case):
    record = stop(staff, case)
    fixes.confirm_fix(actor=staff, case=case)
    fix(staff, case)
    shutdown.resume(actor=staff, shutdown=record)
    assert fresh(case).step == "believed_fixed"


def test_a_transmitter_stopped_by_two_cases_waits_for_both(alpine, staff, case, transmitter):
    other = log_case(alpine, complainant="Household 2")
    first, second = stop(staff, case), stop(staff, other, on=STOPPED + timedelta(days=1))
    fix(staff, case)
    assert shutdown.resume(actor=staff, shutdown=first).resumed_on is None
    assert history_of(transmitter)[-1][1] == 0
    fix(staff, other)
    shutdown.resume(actor=staff, shutdown=second)
    assert history_of(transmitter)[-1][1] == 1000


def test_with_no_offender_all_are_alerted_and_naming_one_narrows_it(
    staff, manager, neighbour, shared_case, neighbours_transmitter, smtp_server
):
    record = fail_remedies(staff, shared_case)
    assert [to for to, _ in alerts(smtp_server)] == [manager.email, neighbour.email]
    with pytest.raises(ValidationError, match="Name the offending transmitter"):
        shutdown.record_stop(actor=staff, shutdown=record)

    decisions.name_offender(
        actor=staff, case=shared_case, transmitter=neighbours_transmitter, evidence="On/off test."
    )
    assert alerts(smtp_server) == [(neighbour.email, f"MILL-B must stop operating ({shared_case})")]
    assert today_lines(neighbour) == [("STOP", "MILL-B must stop operating", "Record the stop")]
    assert today_lines(manager) == [("WAITING", "MILL-B must stop operating", "Open the case")]
    with pytest.raises(PermissionDenied):
        shutdown.record_stop(actor=manager, shutdown=record)
    assert shutdown.record_stop(actor=neighbour, shutdown=record).state == "stopped"


def test_the_receiver_stands_in_for_a_licensee_with_no_account(
    alpine, bayside, staff, manager, smtp_server
):
    make_transmitter(bayside, "MILL-B")
    record = fail_remedies(staff, log_case(alpine))
    assert [to for to, _ in alerts(smtp_server)] == ["desk@bayside.example", manager.email]
    assert today_lines(manager)[0][0] == "STOP"
    assert shutdown.record_stop(actor=manager, shutdown=record).state == "stopped"


def test_a_party_hears_nothing_until_the_case_is_disclosed_to_it(
    alpine, bayside, staff, manager, neighbour, smtp_server
):
    theirs = make_transmitter(bayside, "MILL-B", power={"1999-03-15": 40})
    case = log_case(alpine)
    fail_remedies(staff, case)
    correct_power_change(
        actor=neighbour, change=theirs.power_changes.get(), watts=1000, historic=True
    )
    smtp_server.deliver()
    assert (smtp_server.to(neighbour.email), today_lines(neighbour)) == ([], [])

    decisions.disclose(actor=staff, case=case)
    assert (neighbour.email, f"MILL-B must stop operating ({case})") in alerts(smtp_server)


def test_where_nothing_is_owed_a_manager_decides(alpine, staff, manager, transmitter, smtp_server):
    case = log_case(alpine, received_date=TOO_LATE, offending_transmitter=transmitter)
    record = fail_remedies(staff, case)
    question = "Remedies have failed: should MILL-A stop?"
    assert alerts(smtp_server) == [(manager.email, f"{question} ({case})")]
    assert today_lines(manager) == [("STOP", question, "Decide")]
    with pytest.raises(ValidationError, match="manager must decide"):
        shutdown.record_stop(actor=staff, shutdown=record)
    with pytest.raises(PermissionDenied):
        shutdown.decide_shutdown(actor=staff, shutdown=record, decision="stop", reason="Yes.")

    shutdown.decide_shutdown(actor=manager, shutdown=record, decision="continue", reason="Mild.")
    assert (state_of(record), record.decided_by) == ("declined", str(manager))
    assert today_lines(manager) == []
    shutdown.decide_shutdown(actor=manager, shutdown=record, decision="stop", reason="Goodwill.")
    assert today_lines(manager) == [MUST_STOP]


def test_no_manager_can_decide_away_a_stop_that_the_rule_requires(manager, case):
    record = fail_remedies(manager, case)
    with pytest.raises(ValidationError, match="rule requires the stop"):
        shutdown.decide_shutdown(actor=manager, shutdown=record, decision="continue", reason="No.")


def test_it_follows_the_determination_both_ways(alpine, staff, manager, case):
    record = fail_remedies(staff, case)
    intake.correct_facts(actor=staff, case=case, installed_date=date(1999, 1, 1))
    assert state_of(record) == "question"
    shutdown.decide_shutdown(actor=manager, shutdown=record, decision="continue", reason="Mild.")

    decisions.overrule(actor=manager, case=case, outcome="owed", licensees=[alpine], reason="FCC.")
    assert (state_of(record), record.binds) == ("must_stop", True)


def test_a_decision_about_one_transmitter_does_not_cover_another(alpine, manager, transmitter):
    other = make_transmitter(alpine, "MILL-A2")
    case = log_case(alpine, received_date=TOO_LATE, offending_transmitter=transmitter)
    record = fail_remedies(manager, case)
    shutdown.decide_shutdown(actor=manager, shutdown=record, decision="continue", reason="Mild.")
    decisions.name_offender(actor=manager, case=case, transmitter=other, evidence="A new test.")
    assert (state_of(record), record.decision, record.transmitter) == ("question", "", other)


def test_another_partys_manager_does_not_decide_for_the_facilitys_owner(
    alpine, bayside, manager, neighbour
):
    bayside.voluntary_policy = True
    bayside.save()
    theirs = make_transmitter(bayside, "MILL-B", power={"2002-12-01": 1000})
    case = log_case(alpine, received_date=TOO_LATE, offending_transmitter=theirs)
    record = fail_remedies(manager, case)
    with pytest.raises(PermissionDenied, match="runs the facility"):
        shutdown.decide_shutdown(actor=manager, shutdown=record, decision="stop", reason="Do.")
    shutdown.decide_shutdown(actor=neighbour, shutdown=record, decision="stop", reason="We will.")
    assert state_of(record) == "must_stop"


def test_stopping_the_wrong_transmitter_frees_it_and_binds_the_right_one(
    alpine, staff, manager, transmitter
):
    other = make_transmitter(alpine, "MILL-A2")
    case = log_case(alpine, offending_transmitter=transmitter)
    wrong = stop(staff, case)
    fixes.report_not_fixed(actor=staff, case=case)
    decisions.name_offender(actor=staff, case=case, transmitter=other, evidence="Still there.")

    assert ("STOP", "MILL-A2 must stop operating", "Record the stop") in today_lines(manager)
    with pytest.raises(PermissionDenied):
        shutdown.resume(actor=staff, shutdown=wrong)
    assert shutdown.resume(actor=manager, shutdown=wrong).fix is None
    assert history_of(transmitter)[-1][1] == 1000


def test_a_licensee_that_drops_out_of_the_case_gets_its_transmitter_back(
    alpine, staff, neighbour, transmitter, neighbours_transmitter, smtp_server
):
    case = log_case(alpine, offending_transmitter=neighbours_transmitter)
    record = stop(neighbour, case)
    decisions.name_offender(actor=staff, case=case, transmitter=transmitter, evidence="Ours.")
    smtp_server.deliver()

    assert state_of(record) == "resumed"
    assert smtp_server.to(neighbour.email)[-1]["Subject"].startswith("MILL-B may go back")
    assert today_lines(staff) == [MUST_STOP]
    record_power_change(
        actor=neighbour,
        transmitter=neighbours_transmitter,
        effective_date=date(1999, 9, 1),
        watts=1000,
    )


def test_closing_unresolved_takes_a_manager_and_reopening_revives_the_duty(staff, manager, case):
    record = fail_remedies(staff, case)
    with pytest.raises(PermissionDenied, match="only a manager"):
        withdraw(staff, case)
    withdraw(manager, case)
    assert (state_of(record), today_lines(manager)) == ("lapsed", [])
    closing.reopen_case(actor=staff, case=case, reason="They are back.")
    assert today_lines(manager) == [MUST_STOP]


def test_today_reads_any_number_of_shutdowns_in_the_same_queries(
    alpine, staff, transmitter, django_assert_num_queries
):
    for _ in range(7):
        fail_remedies(staff, log_case(alpine))
    reader = make_user(alpine, "manager")
    events.run_pending()
    with django_assert_num_queries(5):
        assert today_lines(reader) == [MUST_STOP]


def test_fm_blanketing_has_no_shutdown(db):
    with pytest.raises(ValidationError, match="no shutdown step"):
        fail_remedies(*fm_case())
