import csv
from datetime import date
from io import StringIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import Contact
from notifications.models import Message
from plans import sweep
from plans.documents.certificate import certificate_pdf
from plans.models.notices import Notice
from plans.services.plans import cancel_plan, change_plan
from plans.services.sending import send_again, send_notices
from stations.services.areas import correct_contact
from tests.support.plans import (
    FAR_AWAY,
    approve,
    fresh,
    make_holder,
    make_plan,
    on,
    pdf_text,
    states,
)
from tests.support.smtp import links_in, text_of

pytestmark = pytest.mark.usefixtures("first_of_october")


def files_of(mail):
    pdf, table = (part.get_payload(decode=True) for part in mail.iter_attachments())
    return pdf_text(pdf), list(csv.DictReader(StringIO(table.decode())))


def test_plans_sent_together_make_one_message_for_each_recipient_and_rule(alpine, smtp_server):
    make_holder(), make_holder("Distant College", place=FAR_AWAY)
    make_holder("Orbit Radio", service="SDARS")
    approve(
        make_plan(alpine), make_plan(alpine, "=Ridge south"), make_plan(alpine, "Far", **FAR_AWAY)
    )
    smtp_server.deliver()
    assert smtp_server.recipients == [f"fcc@{n}.example" for n in ("distant", "orbit", "prairie")]
    (mail,) = smtp_server.to("fcc@prairie.example")
    assert mail["Subject"] == "Notice under 47 CFR 27.58(e) from Alpine Wireless: 2 sites"
    words, rows = files_of(mail)
    assert [row["reference"] for row in rows] == ["Ridge north", "'=Ridge south"]
    assert (rows[0]["longitude"], rows[0]["peak_eirp_w"]) == ("-104.99", "1000")
    for fact in ("39° 44′ 24.0″ N, 104° 59′ 24.0″ W", "1,000 W", "2305–2310 MHz", "40 m above"):
        assert words.count(fact) == 2
    assert "FAR" not in words + text_of(mail)
    assert len(files_of(smtp_server.to("fcc@orbit.example")[0])[1]) == 3


def test_two_licensees_never_share_a_message(alpine, bayside):
    make_holder()
    notices = approve(make_plan(alpine), make_plan(bayside))
    assert [(each.licensee, each.sites.count()) for each in notices] == [(alpine, 1), (bayside, 1)]


def test_approving_twice_sends_once(alpine, smtp_server):
    make_holder()
    plan = make_plan(alpine)
    approve(plan), approve(plan)
    smtp_server.deliver()
    assert approve(plan) == []
    assert len(smtp_server.messages) == 1


def test_only_the_licensees_manager_approves(alpine, manager, staff, outsider):
    make_holder()
    plan = make_plan(alpine)
    for actor in (staff, outsider):
        with pytest.raises(PermissionDenied):
            approve(plan, actor=actor)
    approve(plan, actor=manager)
    assert (fresh(plan).status, fresh(plan).approved_by) == ("approved", "Alpine manager")


def test_a_missing_parameter_refuses_all_the_plans(alpine):
    make_holder()
    whole = make_plan(alpine)
    with pytest.raises(ValidationError, match=r"Gappy lacks .* antenna centre height"):
        approve(whole, make_plan(alpine, "Gappy", antenna_height_m=None))
    assert (fresh(whole).status, Message.objects.count()) == ("draft", 0)


def test_a_missing_letterhead_or_nobody_on_file_only_warns(alpine, manager, smtp_server):
    make_holder()
    plan = make_plan(alpine)
    warnings = send_notices(actor=manager, plans=[plan]).warnings
    assert warnings == [
        "Ridge north: No SDARS licensees are on file to notify under 27.72. "
        "Approval alone will not clear the start.",
        "The letterhead of Alpine Wireless has no postal address, coordinator or phone number.",
    ]
    smtp_server.deliver()
    assert fresh(plan).earliest_start == date(2026, 10, 31)


def test_a_plan_edited_while_the_manager_was_reading_is_not_sent(alpine, manager, staff):
    make_holder()
    plan = make_plan(alpine)
    change_plan(actor=staff, plan=plan, peak_eirp_w=2000)
    with pytest.raises(ValidationError, match="changed while you were reading"):
        send_notices(actor=manager, plans=[plan], version=plan.version)
    assert not Notice.objects.exists()


def test_a_cancelled_plan_is_not_sent(alpine, staff):
    make_holder()
    plan = cancel_plan(actor=staff, plan=make_plan(alpine), reason="Lease fell through")
    with pytest.raises(ValidationError, match="was cancelled"):
        approve(plan)
    assert (plan.send_by, plan.unsent) == (None, 0)


def test_held_mail_starts_no_clock_until_a_server_takes_it(alpine, request):
    make_holder()
    plan = make_plan(alpine)
    approve(plan)
    assert (states(plan), fresh(plan).earliest_start) == ({"Prairie Schools": "held"}, None)
    with on("2026-10-05"):
        request.getfixturevalue("smtp_server").deliver()
    assert fresh(plan).earliest_start == date(2026, 11, 4)


def test_the_sweep_shows_queued_mail_as_held_once_the_server_is_gone(alpine, smtp_server, settings):
    make_holder()
    plan = make_plan(alpine)
    approve(plan)
    assert states(plan) == {"Prairie Schools": "queued"}
    settings.EMAIL_URL = ""
    smtp_server.deliver()
    sweep.run()
    assert states(plan) == {"Prairie Schools": "held"}


def test_a_refused_address_holds_up_only_its_own_plans_until_corrected(
    alpine, staff, manager, smtp_server
):
    make_holder()
    college = make_holder("Distant College", place=FAR_AWAY)
    smtp_server.refuse(college.email)
    near, far = make_plan(alpine), make_plan(alpine, "Far", **FAR_AWAY)
    approve(near, far)
    smtp_server.deliver()
    assert (fresh(near).earliest_start, fresh(far).earliest_start) == (date(2026, 10, 31), None)
    assert (states(far), approve(far)) == ({"Distant College": "refused"}, [])

    with on("2026-10-03"):
        correct_contact(actor=manager, holder=college, email="counsel@distant.example")
        (mail,) = smtp_server.deliver()
    assert mail["To"] == "Distant College <counsel@distant.example>"
    assert fresh(near).earliest_start == date(2026, 10, 31)
    assert fresh(far).earliest_start == date(2026, 11, 2)
    proof = pdf_text(certificate_pdf(staff, fresh(far)))
    for fact in ("fcc@distant.example", "550 5.1.1 No such user", "counsel@", "250 2.0.0 Queued"):
        assert fact in proof


def test_an_outsiders_correction_cannot_redirect_a_notice(alpine, outsider, smtp_server):
    holder = make_holder()
    smtp_server.refuse(holder.email)
    plan = make_plan(alpine)
    approve(plan)
    smtp_server.deliver()
    correct_contact(actor=outsider, holder=holder, email="spy@cedar.example")
    assert smtp_server.deliver() == []
    assert plan.recipients.get().has_corrected_address


def test_correcting_and_sending_again_makes_one_message_and_withdraws_the_old(
    alpine, manager, smtp_server
):
    make_holder()
    (first,) = approve(make_plan(alpine))
    send_again(actor=manager, notice=first, email="counsel@prairie.example")
    smtp_server.deliver()
    assert smtp_server.recipients == ["counsel@prairie.example"]
    assert fresh(first).state == "cancelled"


def test_staff_cannot_send_a_raised_power_under_the_old_approval(alpine, staff):
    make_holder()
    plan = make_plan(alpine)
    (notice,) = approve(plan)
    change_plan(actor=staff, plan=plan, peak_eirp_w=2000)
    with pytest.raises(ValidationError, match="No plan rests on this notice"):
        send_again(actor=staff, notice=notice)


def test_the_record_outlasts_changes_of_contact_plan_and_template(
    alpine, staff, manager, smtp_server, monkeypatch, client
):
    holder, plan = make_holder(attention="Dr Lee"), make_plan(alpine)
    (notice,) = approve(plan)
    (mail,) = smtp_server.deliver()
    link = links_in(mail)[0]

    def record():
        kept = fresh(notice)
        pdf = b"".join(client.get(f"{link}pdf/").streaming_content)
        return kept.email, kept.attention, kept.body, kept.message.accepted_at, pdf

    before = record()
    monkeypatch.setattr("plans.documents.letters.render_text", lambda *_: "A new template")
    Contact.objects.update(is_coordinator=True)
    correct_contact(actor=manager, holder=holder, email="new@prairie.example", attention="Ms Roe")
    change_plan(actor=staff, plan=plan, name="Renamed", peak_eirp_w=500)
    assert smtp_server.deliver() == []
    assert record() == before
    assert before[-1] == next(mail.iter_attachments()).get_content()
    assert "for the attention of Dr Lee" in before[2]
    assert "new@prairie" not in pdf_text(certificate_pdf(staff, fresh(plan)))


def test_unsent_mail_is_withdrawn_once_no_plan_needs_it(alpine, staff):
    make_holder()
    north, south = make_plan(alpine), make_plan(alpine, "Ridge south")
    (notice,) = approve(north, south)
    cancel_plan(actor=staff, plan=north, reason="Lease fell through")
    assert fresh(notice).state == "held"
    cancel_plan(actor=staff, plan=south, reason="That one too")
    assert fresh(notice).state == "cancelled"
