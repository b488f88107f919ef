from datetime import date
from decimal import Decimal

import pytest
from django.template import RequestContext, Template
from django.urls import reverse

from complaints.selectors.next_steps import next_steps
from complaints.selectors.work import Work
from complaints.services import costs
from complaints.services.work import activities, fixes, remedies
from tests.support.cases import fresh, log_case
from tests.support.people import client_of
from tests.support.work import TOO_LATE, attach, fail_remedies, fix, fm_case, withdraw

FORMS = [
    *("case-resolve", "case-confirm", "case-not-fixed", "case-close", "case-reopen"),
    *("case-contact", "case-visit", "case-measurement", "remedy-add", "attachment-add"),
    "shutdown-add",
]


def post(user, route, *ids, **data):
    response = client_of(user).post(reverse(route, args=ids), data)
    assert response.status_code == 302, response.context["form"].errors


def offers(user, case):
    return [offer.label for offer in next_steps(user, Work(fresh(case)))]


def test_forms_are_for_the_staff_of_a_party(staff, viewer, neighbour, outsider, shared_case):
    for user, status in [(staff, 200), (neighbour, 200), (viewer, 403), (outsider, 404)]:
        client = client_of(user)
        for route in FORMS:
            url = reverse(route, args=[shared_case.pk])
            assert client.get(url).status_code == status, (user, route)
            if status != 200:
                assert client.post(url).status_code == status, (user, route)


def test_a_record_is_not_reached_through_another_case(alpine, staff, case):
    other, client = log_case(alpine), client_of(staff)
    record = fail_remedies(staff, case)
    for route, pk in [
        ("remedy-result", case.remedies.get().pk),
        ("attachment-file", attach(staff, case).pk),
        ("shutdown-stop", record.pk),
    ]:
        assert client.get(reverse(route, args=[other.pk, pk])).status_code == 404


def test_a_case_is_worked_to_its_end_by_its_forms(manager, case):
    post(manager, "case-investigate", case.pk)
    post(manager, "case-contact", case.pk, kind="attempt")
    post(manager, "activity-strike", case.pk, case.activities.get().pk, reason="Wrong case.")
    post(manager, "case-visit", case.pk, text="Saw it.", on="7/2/1999")
    post(manager, "case-measurement", case.pk, value="-38.5", unit="dBm", text="At the dish")
    post(manager, "case-resolve", case.pk, text="It went away.")
    post(manager, "case-not-fixed", case.pk)
    post(manager, "remedy-add", case.pk, kind="filter", result="pending")
    post(manager, "remedy-result", case.pk, case.remedies.get().pk, result="worked")
    post(manager, "case-confirm", case.pk)
    post(manager, "case-close", case.pk, kind="resolved")
    post(manager, "case-reopen", case.pk, reason="It is back.")
    post(manager, "case-close", case.pk, kind="withdrawn", reason="They moved.")
    post(manager, "case-erase", case.pk, reason="They asked.", understood="on")

    page = client_of(manager).get(case.get_absolute_url()).text
    assert "Measured -38.5 dBm" in page
    assert "Household 1" not in page


def test_a_shutdown_that_does_not_bind_is_decided_on_its_page(alpine, staff, manager, transmitter):
    case = log_case(alpine, received_date=TOO_LATE, offending_transmitter=transmitter)
    record = fail_remedies(staff, case)
    decide = reverse("shutdown-decide", args=[case.pk, record.pk])
    assert decide not in client_of(staff).get(case.get_absolute_url()).text
    assert client_of(staff).get(decide).status_code == 403

    post(manager, "shutdown-decide", case.pk, record.pk, decision="continue", reason="It is mild.")
    page = client_of(staff).get(case.get_absolute_url()).text
    assert "MILL-A stays on the air by a manager" in page


def test_a_refusal_shows_beside_what_was_typed(staff, case):
    url = reverse("case-close", args=[case.pk])
    page = client_of(staff).post(url, {"kind": "resolved", "reason": "My long reason"})
    assert "Record the fix first" in page.context["form"].errors["kind"][0]
    assert "My long reason" in page.text


def test_the_closing_page_warns_of_a_refund_that_is_still_due(staff, case):
    costs.record_cost(
        actor=staff,
        case=case,
        description="Their own filter",
        amount=Decimal("45.00"),
        spent_on=date(1999, 7, 2),
        paid_by=None,
    )
    assert "$45.00" in client_of(staff).get(reverse("case-close", args=[case.pk])).text


def test_the_offers_follow_the_case(staff, viewer, case):
    assert offers(viewer, case) == []
    assert offers(staff, case) == ["Start investigating", "Try a remedy", "Close the case"]
    remedy = remedies.try_remedy(actor=staff, case=case, kind="filter")
    assert offers(staff, case)[0] == "Record the result"
    remedies.record_result(actor=staff, remedy=remedy, result="failed")
    assert offers(staff, case)[:2] == ["Try another remedy", "No remedy is left"]
    fix(staff, case)
    assert offers(staff, case)[0] == "The complainant confirms"
    fixes.confirm_fix(actor=staff, case=case)
    assert offers(staff, case)[0] == "Close the case"
    withdraw(staff, case)
    assert offers(staff, case) == ["Reopen"]


def test_an_fm_licensee_meets_no_wcs_word_and_no_shutdown(db):
    engineer, case = fm_case()
    client = client_of(engineer)
    remedies.try_remedy(actor=engineer, case=case, kind="new_equipment", result="failed")
    assert "No remedy is left" not in offers(engineer, case)
    assert client.get(reverse("shutdown-add", args=[case.pk])).status_code == 404
    assert "New receiver" in client.get(case.get_absolute_url()).text
    for route in {*FORMS, "case-advice", "complaint-detail"} - {"shutdown-add"}:
        assert "downconverter" not in client.get(reverse(route, args=[case.pk])).text.lower()


@pytest.mark.parametrize("records", [1, 6])
def test_the_three_panels_share_five_queries(staff, case, rf, django_assert_num_queries, records):
    for _ in range(records):
        activities.record_activity(actor=staff, case=case, kind="call")
        remedies.try_remedy(actor=staff, case=case, kind="filter")
        attach(staff, case)
    request = rf.get("/")
    request.user = staff
    panels = "{% load work %}{% shutdown_banner case %}{% next_step case %}{% work_log case %}"
    with django_assert_num_queries(5):
        page = Template(panels).render(RequestContext(request, {"case": case}))
    assert page.count("<strong>Spoke with the complainant") == records
