"""Notice that was posted or handed over before the plan was entered."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from plans.documents.certificate import certificate_pdf
from plans.models.notices import Notice
from plans.services.evidence import (
    record_earlier_notice,
    record_posting,
    record_receipt,
    record_undelivered,
)
from plans.services.plans import change_plan
from plans.services.sending import send_again, send_to_corrected
from stations.models.areas import AreaHolder
from tests.support.plans import approve, fresh, make_holder, make_plan, pdf_text, states

pytestmark = pytest.mark.usefixtures("first_of_october")

GIVEN = {"posted_on": date(2026, 9, 10), "method": "hand", "particulars": "Our letter 17."}


@pytest.fixture
def plan(alpine):
    make_holder()
    return make_plan(alpine)


def record(actor, plan, **facts):
    return record_earlier_notice(actor=actor, recipient=plan.recipients.get(), **GIVEN | facts)


def test_the_period_runs_from_its_own_day_and_approval_sends_nothing(plan, manager):
    record(manager, plan)
    assert (states(plan), fresh(plan).earliest_start) == ({"Prairie Schools": "posted"}, None)
    assert approve(plan) == []
    assert fresh(plan).earliest_start == date(2026, 10, 10)
    text = pdf_text(certificate_pdf(manager, fresh(plan)))
    assert "Given outside RF Docket Our letter 17." in text
    assert "Recorded Oct 1, 2026" in text


def test_it_withdraws_a_message_that_has_not_left(plan, manager):
    (held,) = approve(plan)
    record(manager, plan)
    assert (fresh(held).state, fresh(plan).earliest_start) == ("cancelled", date(2026, 10, 10))


def test_it_counts_before_a_later_e_mail(notified, manager):
    record(manager, notified)
    assert fresh(notified).earliest_start == date(2026, 10, 10)


def test_a_later_rise_needs_a_new_notice(plan, manager):
    record(manager, plan)
    raised = change_plan(actor=manager, plan=plan, peak_eirp_w=1001)
    assert states(raised) == {"Prairie Schools": "not_sent"}


def test_business_days_still_wait_for_a_receipt(alpine, manager, staff):
    make_holder("Orbit Radio", service="SDARS")
    plan = make_plan(alpine)
    notice = record(manager, plan)
    approve(plan)
    assert fresh(plan).earliest_start is None
    record_receipt(actor=staff, notice=notice, receipt_on=date(2026, 9, 11), receipt_evidence="Fax")
    assert fresh(plan).earliest_start == date(2026, 9, 25)


def test_it_lets_nobody_send_the_notices_of_an_unapproved_plan(plan, manager, staff):
    notice = record(manager, plan)
    with pytest.raises(ValidationError, match="until a manager has approved"):
        send_again(actor=staff, notice=notice)
    record_undelivered(actor=staff, notice=notice, reason="It came back.")
    AreaHolder.objects.update(email="new@prairie.example")
    assert send_to_corrected(actor=manager, holder_ids=[notice.holder_id]) == []


def test_only_a_manager_records_or_redates_it(plan, staff, manager):
    with pytest.raises(PermissionDenied):
        record(staff, plan)
    notice = record(manager, plan)
    with pytest.raises(PermissionDenied):
        record_posting(actor=staff, notice=notice, posted_on=date(2026, 9, 1))
    record_posting(actor=manager, notice=notice, posted_on=date(2026, 9, 1))
    assert plan.recipients.get().given_on == date(2026, 9, 1)


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({"posted_on": date(2026, 10, 2)}, "in the future"),
        ({"posted_on": date(1926, 9, 1)}, "Check its year"),
        ({"method": "email"}, "post, hand or fax"),
        ({"particulars": " "}, "Say what was sent"),
    ],
)
def test_what_cannot_be_true_is_refused(plan, manager, facts, cause):
    with pytest.raises(ValidationError, match=cause):
        record(manager, plan, **facts)
    assert not Notice.objects.exists()


def test_a_plan_that_lacks_a_required_parameter_cannot_have_been_notified(plan, manager):
    change_plan(actor=manager, plan=plan, antenna_height_m=None)
    with pytest.raises(ValidationError, match="antenna centre height"):
        record(manager, plan)


@pytest.mark.parametrize("route", ["recipient-earlier-notice", "api:recipient-earlier-notice"])
def test_the_page_and_the_api_record_it_for_a_manager(
    client, plan, manager, staff, outsider, route
):
    url = reverse(route, args=[plan.recipients.get().pk])
    for user, answers in ((outsider, [404]), (staff, [403]), (manager, [201, 302])):
        client.force_login(user)
        assert client.post(url, GIVEN).status_code in answers
    page = client.get(Notice.objects.get().get_absolute_url()).text
    assert "Our letter 17." in page
    assert "The exact words" not in page


def test_a_past_start_that_needs_no_notice_is_not_shown_as_early(alpine):
    past = {"service": "700MHz", "start_date": date(2008, 6, 1)}
    assert make_plan(alpine, **past).earliest_start == date(2008, 6, 1)
