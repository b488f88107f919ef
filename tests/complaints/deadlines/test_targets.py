from datetime import date

import pytest
from django.template import RequestContext, Template

from accounts.services.licensees import change_licensee
from complaints.agenda.deadlines import needs_attention
from complaints.models.deadlines import Target
from complaints.services import decisions, intake
from complaints.services.targets import extend_target
from complaints.services.work import activities, closing, fixes
from core import events
from core.agenda import Urgency
from tests.support.cases import import_cases
from tests.support.deadlines import adopt_policy, log_and_follow, targets_of
from tests.support.people import api_of, client_of

LATER = {"due_on": "2026-11-16", "reason": "The filter is on back order."}


def standings(case, licensee=None):
    return {kind: target.standing for kind, target in targets_of(case, licensee).items()}


def panel(rf, user, case):
    request = rf.get("/")
    request.user = user
    template = Template("{% load deadlines %}{% targets_panel case %}")
    return template.render(RequestContext(request, {"case": case}))


def test_logging_starts_both_targets_from_the_day_of_receipt(case):
    due = {kind: target.due_on for kind, target in targets_of(case).items()}
    assert due == {"response": date(2026, 10, 28), "repair": date(2026, 11, 9)}


def test_an_import_starts_none(case, tmp_path):
    file = tmp_path / "cases.csv"
    file.write_text("licensee,received_date,complainant\nAlpine Wireless,2026-10-25,Household 2\n")
    assert import_cases(file).added == 1
    events.run_pending()
    assert {target.complaint for target in Target.objects.all()} == {case}


def test_a_licensee_may_have_no_target_and_a_later_choice_leaves_old_cases(case, manager, alpine):
    alpine = change_licensee(actor=manager, licensee=alpine, response_target_days=None)
    assert list(targets_of(log_and_follow(alpine))) == ["repair"]
    assert len(targets_of(case)) == 2


def test_a_late_logging_is_overdue_but_history_typed_in_counts_from_today(case, alpine):
    last_week = log_and_follow(alpine, received_date=date(2026, 10, 19))
    assert standings(last_week)["response"] == "5 days overdue"
    long_ago = log_and_follow(alpine, received_date=date(1999, 7, 1))
    assert standings(long_ago)["response"] == "Due in 2 days"


def test_no_repair_is_due_while_nobody_owes_or_covers_one(case, manager, alpine):
    change_licensee(actor=manager, licensee=alpine, voluntary_policy=False)
    assert standings(case) == {"response": "Due in 2 days", "repair": "Not needed"}
    change_licensee(actor=manager, licensee=alpine, voluntary_policy=True)
    assert standings(case)["repair"] == "Due in 14 days"


def test_a_response_counts_on_the_day_it_was_made_until_it_is_struck_out(case, staff, clock):
    clock("2026-10-30 09:00")
    fixes.investigate(actor=staff, case=case)
    assert standings(case)["response"] == "2 days overdue"
    activities.record_activity(actor=staff, case=case, kind="call")
    assert standings(case)["response"] == "Met 2 days late"
    first = activities.record_activity(
        actor=staff, case=case, kind="attempt", on=date(2026, 10, 28)
    )
    assert standings(case)["response"] == "Met"
    activities.strike_activity(actor=staff, activity=first, reason="Another case.")
    assert standings(case)["response"] == "Met 2 days late"


def test_a_fix_meets_the_repair_target_until_the_complainant_says_otherwise(case, staff, clock):
    fixes.resolve(actor=staff, case=case, text="Moved the aerial.")
    assert standings(case) == {"response": "Met", "repair": "Met"}
    clock("2026-11-10 09:00")
    fixes.report_not_fixed(actor=staff, case=case)
    assert standings(case) == {"response": "Met", "repair": "1 day overdue"}


def test_a_fix_keeps_its_day_when_the_case_closes_later(case, staff, clock):
    fixes.resolve(actor=staff, case=case, text="Moved the aerial.")
    clock("2026-12-01 09:00")
    fixes.confirm_fix(actor=staff, case=case)
    closing.close_case(actor=staff, case=case, kind="resolved")
    assert targets_of(case)["repair"].met_on == date(2026, 10, 26)


def test_closing_unresolved_drops_the_targets_and_reopening_brings_them_back(case, staff):
    closing.close_case(actor=staff, case=case, kind="withdrawn", reason="Moved away.")
    assert set(standings(case).values()) == {"Not needed"}
    closing.reopen_case(actor=staff, case=case, reason="Moved back.")
    assert standings(case) == {"response": "Due in 2 days", "repair": "Due in 14 days"}


def test_a_corrected_day_of_receipt_moves_a_target_that_was_not_extended(case, staff):
    repair = targets_of(case)["repair"]
    extend_target(actor=staff, target=repair, due_on=date(2026, 11, 16), reason="Parts.")
    intake.correct_facts(actor=staff, case=case, received_date=date(2026, 10, 24))
    assert standings(case) == {"response": "Due today", "repair": "Due in 21 days"}


def test_another_payer_has_its_own_private_target_from_when_it_is_told(
    case, staff, neighbour, bayside, clock
):
    adopt_policy(bayside)
    change_licensee(actor=neighbour, licensee=bayside, voluntary_policy=False)
    change_licensee(actor=neighbour, licensee=bayside, voluntary_policy=True, repair_target_days=5)
    assert standings(case, bayside) == {}
    clock("2026-11-02 09:00")
    decisions.disclose(actor=staff, case=case)
    assert standings(case, bayside) == {"repair": "Due in 5 days"}
    api_of(staff).post(f"/api/v1/targets/{targets_of(case)['repair'].pk}/extend/", LATER)
    theirs = api_of(neighbour).get("/api/v1/targets/").json()["results"]
    assert [target["licensee"] for target in theirs] == [bayside.pk]
    assert "back order" in client_of(staff).get(case.get_absolute_url()).text
    assert "back order" not in client_of(neighbour).get(case.get_absolute_url()).text
    change_licensee(actor=neighbour, licensee=bayside, voluntary_policy=False)
    assert standings(case, bayside) == {"repair": "Not needed"}
    assert api_of(neighbour).get("/api/v1/targets/").json()["results"] == []


def test_an_extension_keeps_the_old_date_and_its_reason(case, staff, rf):
    target = targets_of(case)["repair"]
    client_of(staff).post(f"/cases/{case.pk}/targets/{target.pk}/extend/", LATER)
    shown = api_of(staff).get(f"/api/v1/targets/{target.pk}/").json()
    assert (shown["first_due_on"], shown["due_on"]) == ("2026-11-09", "2026-11-16")
    assert shown["extensions"][0]["reason"] == LATER["reason"]
    assert "Extended from Nov 9, 2026 by Alpine staff: The filter" in panel(rf, staff, case)


@pytest.mark.parametrize(
    "fault", [{"reason": " "}, {"due_on": "2026-11-09"}, {"due_on": "2028-01-01"}, {"due_on": "x"}]
)
def test_an_extension_needs_a_reason_and_a_later_day(fault, case, staff):
    target = targets_of(case)["repair"]
    answer = api_of(staff).post(f"/api/v1/targets/{target.pk}/extend/", LATER | fault)
    assert (answer.status_code, list(answer.json())) == (400, list(fault))
    assert not target.extensions.exists()


def test_a_target_that_was_met_late_cannot_be_extended_afterwards(case, staff, clock):
    clock("2026-10-30 09:00")
    activities.record_activity(actor=staff, case=case, kind="call")
    url = f"/api/v1/targets/{targets_of(case)['response'].pk}/extend/"
    assert api_of(staff).post(url, LATER).json() == {"non_field_errors": ["This target is met."]}


def test_staff_extend_viewers_read_and_outsiders_find_nothing(case, staff, viewer, outsider):
    target, users = targets_of(case)["repair"], (viewer, outsider, staff)
    page, api = (
        f"/cases/{case.pk}/targets/{target.pk}/extend/",
        f"/api/v1/targets/{target.pk}/extend/",
    )
    assert [client_of(user).get(page).status_code for user in users] == [403, 404, 200]
    assert [api_of(user).post(api, LATER).status_code for user in users] == [403, 404, 200]
    for url in ("/calendar/targets/", "/calendar/targets/?export=csv"):
        texts = [client_of(user).get(url).getvalue().decode() for user in users]
        assert [case.reference in text for text in texts] == [True, False, True]


def test_today_shows_what_is_near_or_late_with_the_action_that_clears_it(case, staff, clock):
    (line,) = needs_attention(staff)
    assert (line.urgency, "own target" in line.detail) == (Urgency.SOON, True)
    clock("2026-11-07 09:00")
    late, near = needs_attention(staff)
    assert (late.urgency, late.title) == (Urgency.NOW, f"{case}: first response is 10 days overdue")
    assert near.title == f"{case}: repair is due in 2 days"
    assert client_of(staff).get(late.url).status_code == 200


@pytest.mark.parametrize("url", ["/calendar/targets/", "/api/v1/targets/"])
def test_a_longer_list_takes_no_more_queries(url, case, staff, django_assert_max_num_queries):
    for _ in range(5):
        log_and_follow(case.licensee, assignee=staff)
    client = client_of(staff)
    with django_assert_max_num_queries(4):
        assert client.get(url).status_code == 200
