import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from complaints.services.work import activities
from core import events
from notifications.inbox.filing import file_mail
from notifications.models import Message
from tests.support.cases import log_case
from tests.support.imap import reply_to
from tests.support.people import api_of
from tests.support.stations import history_of
from tests.support.work import TOO_LATE, attach, fail_remedies, fm_case

LISTS = ("activities", "remedies", "attachments", "shutdowns", "replies")


def post(user, path, status=200, **body):
    response = api_of(user).post(f"/api/v1/{path}/", body)
    assert response.status_code == status, response.content
    return response.data


def test_every_step_is_in_the_api(manager, case):
    at = f"complaints/{case.pk}"
    assert post(manager, f"{at}/investigate")["step"] == "investigating"
    call = post(manager, "activities", 201, complaint=case.pk, kind="call", on="7/2/1999")
    assert call["on"] == "1999-07-02"
    assert post(manager, f"activities/{call['id']}/strike", reason="No.")["struck_because"] == "No."
    assert post(manager, f"{at}/resolve", text="Gone.")["step"] == "believed_fixed"
    assert post(manager, f"{at}/not-fixed")["step"] == "investigating"
    remedy = post(manager, "remedies", 201, complaint=case.pk, kind="filter")
    assert post(manager, f"remedies/{remedy['id']}/result", result="worked")["result"] == "worked"
    assert post(manager, f"{at}/confirm")["step"] == "confirmed_fixed"
    assert post(manager, f"{at}/close", kind="resolved")["closed_as"] == "resolved"
    assert post(manager, f"{at}/reopen", reason="Back.")["closed_date"] is None
    post(manager, f"{at}/mark-read")
    post(manager, f"{at}/close", kind="withdrawn", reason="Moved.", notify=False)
    assert post(manager, f"{at}/erase", reason="They asked.")["erased_at"]


def test_a_shutdown_from_question_to_return(alpine, manager, transmitter):
    case = log_case(alpine, received_date=TOO_LATE, offending_transmitter=transmitter)
    post(manager, "remedies", 201, complaint=case.pk, kind="filter", result="failed")
    record = post(manager, "shutdowns", 201, complaint=case.pk, reason="None is left.")
    assert (record["state"], record["answerable"]) == ("question", [alpine.pk])
    at = f"shutdowns/{record['id']}"
    assert post(manager, f"{at}/decide", decision="stop", reason="Fair.")["state"] == "must_stop"
    assert post(manager, f"{at}/stop", on="2003-02-01")["stopped_on"] == "2003-02-01"
    assert "needs a fix" in post(manager, f"{at}/resume", 400)["non_field_errors"][0]
    post(
        manager,
        "remedies",
        201,
        complaint=case.pk,
        kind="antenna",
        result="worked",
        on="2003-02-09",
    )
    post(manager, f"{at}/resume", on="2003-02-10", watts="0.5 kW")
    assert history_of(transmitter)[1:] == [("2003-02-01", 0), ("2003-02-10", 500)]


def test_a_file_is_uploaded_and_removed(staff, case, settings):
    def upload(content):
        body = {"complaint": case.pk, "file": SimpleUploadedFile("plot.csv", content)}
        return api_of(staff).post("/api/v1/attachments/", body, format="multipart").data

    settings.RFDOCKET_UPLOAD_LIMIT_MB = 1
    assert upload(b"x" * 2_000_000) == {"file": ["plot.csv is 2.0 MB; the limit is 1 MB."]}
    stored = upload(b"1,2")
    assert (stored["name"], stored["size"]) == ("plot.csv", 3)
    post(staff, f"attachments/{stored['id']}/remove", 204, reason="Wrong case.")
    assert not case.attachments.exists()


def test_documents_advice_and_duplicates(db):
    engineer, case = fm_case()
    at = f"complaints/{case.pk}"
    for name, start in [("file", b"%PDF"), ("archive", b"PK"), ("advice-letter", b"%PDF")]:
        assert api_of(engineer).get(f"/api/v1/{at}/{name}/").getvalue().startswith(start)
    assert post(engineer, f"{at}/advise", 201, by_post=True)["kind"] == "advice"
    [found] = post(engineer, "complaints/duplicates", email=case.email)
    assert (found["id"], found["reasons"]) == (case.pk, ["same e-mail"])


def test_records_are_listed_only_for_those_who_see_the_case(staff, viewer, outsider, case):
    activities.record_activity(actor=staff, case=case, kind="call")
    attach(staff, case)
    fail_remedies(staff, case)
    file_mail(bytes(reply_to(Message.objects.get(kind="receipt"))))
    events.run_pending()
    for name in LISTS:
        url = f"/api/v1/{name}/"
        [row] = api_of(viewer).get(url, {"complaint": case.pk}).data["results"]
        assert api_of(viewer).get(url, {"complaint": case.pk + 1}).data["results"] == []
        assert api_of(outsider).get(url).data["results"] == []
        assert api_of(outsider).get(f"{url}{row['id']}/").status_code == 404


def test_a_viewer_is_refused_and_an_outsider_finds_nothing(viewer, outsider, case):
    for user, status in [(viewer, 403), (outsider, 404)]:
        post(user, f"complaints/{case.pk}/investigate", status)
        post(user, f"complaints/{case.pk}/close", status, kind="withdrawn", reason="Why not.")
        post(user, "remedies", status, complaint=case.pk, kind="filter")


@pytest.mark.parametrize(
    ("odd", "field"),
    [
        ({"complaint": 10**30}, "complaint"),
        ({"kind": ["call"]}, "kind"),
        ({"text": "a\0b"}, "text"),
        ({"on": "0001-01-01"}, "on"),
        ({"on": "9999-12-31"}, "on"),
        ({"kind": "measurement", "value": 1e300, "unit": "dB", "text": "Roof"}, "value"),
    ],
)
def test_odd_input_is_refused_by_field(staff, case, odd, field):
    assert list(post(staff, "activities", 400, **{"complaint": case.pk, "kind": "call"} | odd)) == [
        field
    ]
