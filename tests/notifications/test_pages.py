from email import message_from_bytes, policy

import pytest
from django.db import connection
from django.template import RequestContext, Template
from django.test.utils import CaptureQueriesContext

from notifications import agenda
from notifications.inbox.filing import file_mail
from notifications.services import Attachment
from tests.notifications.helpers import accepted, fresh, queue
from tests.support.imap import reply_to, report_on
from tests.support.people import api_of, client_of
from tests.support.smtp import text_of

LINK = f"https://docket.example/link/notice/{'s3cr3t' * 20}/"
PAGE = Attachment("page.html", b"<script>alert(1)</script>", "text/html")


@pytest.fixture
def message(alpine):
    return queue(licensee_id=alpine.pk, subject="<b>Señal</b>", attachments=[PAGE])


@pytest.fixture
def refused(message, smtp_server):
    smtp_server.refuse(message.to, times=1)
    smtp_server.deliver()
    return fresh(message)


def content(response):
    return b"".join(response) if response.streaming else response.content


def places(mail):
    is_ours = hasattr(mail, "key")
    roots = (
        ("/mail/", "/api/v1/messages/")
        if is_ours
        else ("/mail/received/", "/api/v1/incoming-mail/")
    )
    ends = ("", "eml/", *(["attachments/1/"] if mail.attachments else []))
    return [f"{root}{mail.pk}/{end}" for root in roots for end in ends]


def titles(actor):
    return [item.title for item in agenda.needs_attention(actor)]


def test_mail_is_read_by_its_licensee_and_the_one_it_is_shared_with(
    viewer, neighbour, outsider, client
):
    message = queue(
        licensee_id=viewer.licensee_id, shared_with=neighbour.licensee_id, attachments=[PAGE]
    )
    reply = file_mail(bytes(reply_to(message)))
    for user, status in ((viewer, 200), (neighbour, 200), (outsider, 404)):
        signed_in = client_of(user)
        assert {signed_in.get(url).status_code for url in places(message) + places(reply)} == {
            status
        }
        for url in ("/mail/", "/mail/received/", "/api/v1/messages/", "/api/v1/incoming-mail/"):
            assert (message.to in signed_in.get(url).text) == (status == 200)
    assert {client.get(url).status_code for url in places(message)} <= {302, 401}


def test_text_stays_text_and_downloads_are_exact(message, viewer):
    client = client_of(viewer)
    assert "&lt;b&gt;Señal" in client.get(message.get_absolute_url()).text
    assert content(client.get(f"/mail/{message.pk}/eml/")) == bytes(message.source.raw)
    file = client.get(f"/mail/{message.pk}/attachments/1/")
    assert (content(file), file["Content-Type"]) == (PAGE.content, "application/octet-stream")
    assert client.get(f"/mail/{message.pk}/attachments/2/").status_code == 404


def test_nobody_can_read_another_partys_link_even_quoted_back(administrator, smtp_server):
    message = queue(body=f"Señor, acknowledge at {LINK} today.")
    assert LINK in text_of(smtp_server.deliver()[0])
    reply = reply_to(message, f"> {LINK}\n> https://f.example/?u={LINK.replace('/', '%2F')}")
    reply.add_alternative(f'<a href="{LINK}">here</a>', "html", cte="base64")
    quoting = b"From: mailer-daemon@x.example\n\n" + bytes(message.source.raw)
    answers = [file_mail(raw) for raw in (bytes(reply), report_on(message), quoting)]
    client = client_of(administrator)
    for url in (url for mail in (message, *answers) for url in places(mail)):
        shown = content(client.get(url))
        parts = message_from_bytes(shown, policy=policy.default).walk()
        assert b"s3cr3t" not in shown + b"".join(p.get_payload(decode=True) or b"" for p in parts)
    assert "acknowledge at https://docket.example/link/[hidden] today" in message.body


def test_the_body_of_secret_mail_is_shown_to_nobody(administrator):
    message = queue(body="Your code is s3cr3t", secret=True)
    bounce = file_mail(report_on(message))
    reply = file_mail(bytes(reply_to(message, "> Your code is s3cr3t")))
    client = client_of(administrator)
    for url in places(message) + places(bounce) + places(reply):
        response = client.get(url)
        assert response.status_code == (403 if "eml" in url else 200)
        assert b"s3cr3t" not in content(response)


def test_a_failure_shows_on_today_until_it_is_sent_again(refused, staff, outsider, smtp_server):
    assert titles(staff) == ["Mail to pat@home.example was refused"]
    assert titles(outsider) == []
    client = client_of(staff)
    assert "550 5.1.1 No such user" in client.get(refused.get_absolute_url()).text
    client.post(f"/mail/{refused.pk}/retry/")
    assert len(smtp_server.deliver()) == 1
    assert titles(staff) == []
    assert "nothing to retry" in client.post(f"/mail/{refused.pk}/retry/", follow=True).text


def test_a_dismissed_failure_leaves_today_and_stays_failed(refused, staff):
    client_of(staff).post(f"/mail/{refused.pk}/dismiss/", {"reason": "Phoned instead"})
    assert (titles(staff), fresh(refused).state) == ([], "refused")


def test_held_mail_shows_on_today_and_can_be_cancelled_once(message, staff):
    assert titles(staff) == ["Mail is held"]
    url, api = f"/api/v1/messages/{message.pk}/cancel/", api_of(staff)
    assert api.post(url, {"reason": "A trial"}).json()["state"] == "cancelled"
    assert api.post(url, {"reason": "A trial"}).status_code == 400


@pytest.mark.parametrize("verb", ["retry", "dismiss", "cancel"])
def test_only_the_owners_staff_act_on_a_message(refused, viewer, neighbour, outsider, verb):
    refused.shared_with = neighbour.licensee_id
    refused.save()
    for user, status in ((viewer, 403), (neighbour, 403), (outsider, 404)):
        for root in ("/mail/", "/api/v1/messages/"):
            response = client_of(user).post(f"{root}{refused.pk}/{verb}/", {"reason": "x"})
            assert response.status_code == status


def test_an_administrator_files_or_dismisses_unmatched_mail(message, administrator, manager):
    letter, spam = (file_mail(b"From: pat@home.example\n\n" + text) for text in (b"Hi", b"Buy"))
    assert "Incoming mail is unmatched" in titles(administrator)
    assert client_of(manager).get(letter.get_absolute_url()).status_code == 404
    client_of(administrator).post(f"/mail/received/{letter.pk}/file/", {"message": message.pk})
    api = api_of(administrator)
    assert api.post(f"/api/v1/incoming-mail/{spam.pk}/file/", {"message": 999}).status_code == 400
    assert api.post(f"/api/v1/incoming-mail/{spam.pk}/dismiss/").json()["dismissed"]
    assert client_of(manager).get(letter.get_absolute_url()).status_code == 200
    assert "Incoming mail is unmatched" not in titles(administrator)


def test_filters_narrow_the_list(refused, staff):
    other = queue(licensee_id=staff.licensee_id, to="desk@b.example", topic="plan:4")
    for query, wanted in (
        ("state=refused", refused),
        ("q=DESK", other),
        ("topic=plan:4", other),
        ("needs_attention=true", refused),
    ):
        rows = api_of(staff).get(f"/api/v1/messages/?{query}").json()["results"]
        assert [row["id"] for row in rows] == [wanted.pk]
        assert client_of(staff).get(f"/mail/?{query}").context["page"].rows == [wanted]


@pytest.mark.parametrize("url", ["/mail/", "/mail/received/", "/api/v1/messages/"])
def test_a_longer_list_takes_no_more_queries(staff, url):
    client, counts = client_of(staff), []
    for _ in range(3):
        for _ in range(4):
            file_mail(bytes(reply_to(queue(licensee_id=staff.licensee_id))))
        with CaptureQueriesContext(connection) as queries:
            client.get(url)
        counts.append(len(queries))
    assert counts[1] == counts[2]


def test_a_records_page_lists_the_mail_that_its_reader_may_see(message, staff, outsider, rf):
    file_mail(bytes(reply_to(message, "All is well now.")))
    for user, is_shown in ((staff, True), (outsider, False)):
        request = rf.get("/")
        request.user = user
        panel = Template("{% load mail %}{% mail_list 'sample:1' %}")
        assert ("All is well now." in panel.render(RequestContext(request))) == is_shown


def test_each_list_exports_what_its_reader_sees(refused, viewer, outsider):
    file_mail(bytes(reply_to(refused)))
    for url, words in (("/mail/", b",refused,,550 5.1.1"), ("/mail/received/", b",reply,pat@")):
        assert words in content(client_of(viewer).get(f"{url}?export=csv"))
        assert words not in content(client_of(outsider).get(f"{url}?export=csv"))
        assert content(client_of(viewer).get(f"{url}?export=xlsx")).startswith(b"PK")


def test_a_licensee_reads_unmatched_mail_only_if_it_can_be_nobody_elses(staff, neighbour):
    ours = accepted(licensee_id=staff.licensee_id)
    first = file_mail(b"From: pat@home.example\n\nWe object.")
    page = client_of(staff).get(first.get_absolute_url()).text
    assert ("We object." in page, ours.get_absolute_url() in page) == (True, True)
    assert "File it" not in page
    accepted(licensee_id=neighbour.licensee_id)
    second = file_mail(b"From: pat@home.example\n\nWe still object.")
    for person, mail in ((neighbour, first), (neighbour, second), (staff, second)):
        assert client_of(person).get(mail.get_absolute_url()).status_code == 404
        assert api_of(person).get(f"/api/v1/incoming-mail/{mail.pk}/eml/").status_code == 404
    page = client_of(staff).get(ours.get_absolute_url()).text
    assert ("An administrator can read it" in page, "still object" in page) == (True, False)
    assert "no bounce is on file" not in page
