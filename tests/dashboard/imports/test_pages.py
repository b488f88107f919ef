import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from core.models import Event
from core.tables import limits
from dashboard.imports import services
from dashboard.models.imports import Upload
from stations.models.sites import Transmitter
from tests.support.people import client_of
from tests.support.tables import TRANSMITTERS, save_xlsx


def page_of(upload):
    return client_of(upload.user).get(upload.get_absolute_url()).text


@pytest.fixture
def post(committing):
    def post(upload, action="", **data):
        url = upload.get_absolute_url() + action
        response = committing(client_of(upload.user).post, url, data, follow=True)
        return Upload.objects.filter(pk=upload.pk).first(), response.text

    return post


def test_a_file_is_previewed_and_saved_only_once_confirmed(send, post):
    upload = send()
    assert "Nothing is saved yet" in page_of(upload)
    assert "MILL-A" in page_of(upload)
    assert not Transmitter.objects.exists()

    upload, _ = post(upload, "confirm/", version=upload.version)
    assert "Imported: 2 added, 0 changed, 0 unchanged." in page_of(upload)
    assert Transmitter.objects.count() == 2
    assert Event.objects.get(action="file.imported").actor_id == upload.user_id


def test_nothing_of_the_files_rows_outlives_its_import(send, post):
    upload, _ = post(send(), "confirm/")
    assert not upload.folder.exists()
    assert "MILL-A" not in str(upload.stored_report)


def test_confirming_twice_imports_once(send, post):
    upload, _ = post(post(send(), "confirm/")[0], "confirm/")
    assert upload.report.added == 2
    assert Event.objects.filter(action="file.imported").count() == 1


def test_the_same_file_again_has_nothing_to_confirm(send, post):
    post(send(), "confirm/")
    page = page_of(send())
    assert "This file would change nothing." in page
    assert "Confirm the import" not in page


def test_all_bad_rows_are_shown_as_text_and_cannot_be_confirmed(send, post):
    upload = send(TRANSMITTERS.replace("39.1", "<b>north</b>").replace(",50", ",=1+1"))
    assert "2 problems to mend" in page_of(upload)
    assert "&lt;b&gt;north&lt;/b&gt;" in page_of(upload)
    listed = client_of(upload.user).get(f"{upload.get_absolute_url()}problems.csv").getvalue()
    assert b"3,peak_eirp_w,'=1+1," in listed
    assert "has no problems can be imported" in post(upload, "confirm/")[1]
    assert not Transmitter.objects.exists()


def test_a_column_that_was_not_recognised_can_be_matched_by_hand(send, post):
    upload = send(TRANSMITTERS.replace("peak_eirp_w", "Output kW").replace(",1000", ",2"))
    as_shown = {f"column_{found.letter}": found.column for found in upload.report.layout.headings}
    upload, _ = post(upload, **as_shown | {"column_G": "peak_eirp_w"})
    assert (upload.state, upload.columns) == ("ready", {"G": "peak_eirp_w"})
    assert upload.report.layout.headings[-1].unit == "kW"


def test_a_sheet_can_be_chosen(send, post, tmp_path):
    header, first, second = (line.split(",") for line in TRANSMITTERS.splitlines())
    sheets = {"North": [header, first], "South": [header, second]}
    upload = send(save_xlsx(tmp_path / "two.xlsx", sheets).read_bytes())
    assert "Choose one sheet" in page_of(upload)
    upload, _ = post(upload, sheet="South")
    assert "QUARRY-A" in upload.report.samples[0].label


def test_a_preview_that_another_tab_has_replaced_is_not_confirmed(send, post):
    seen = send()
    post(seen, **{f"column_{found.letter}": found.column for found in seen.report.layout.headings})
    assert "Look at the new preview first" in post(seen, "confirm/", version=seen.version)[1]
    assert not Transmitter.objects.exists()


def test_an_import_is_refused_what_editing_by_hand_would_be(send, neighbour):
    upload = send(TRANSMITTERS.replace("Alpine Wireless,QUARRY", "Bayside Broadband,QUARRY"))
    assert [problem.row for problem in upload.report.problems] == [3]


def test_discarding_removes_the_file(send, post):
    upload = send()
    assert post(upload, "discard/")[0] is None
    assert not upload.folder.exists()


@pytest.mark.parametrize("who", ["manager", "administrator", "outsider"])
def test_an_upload_is_private_to_its_user(send, request, who):
    url, client = send().get_absolute_url(), client_of(request.getfixturevalue(who))
    answers = [client.get(url + part) for part in ("", "progress/", "problems.csv")]
    answers += [client.post(url + part) for part in ("", "confirm/", "discard/")]
    assert {answer.status_code for answer in answers} == {404}
    assert "sites.csv" not in client.get("/import/").text


@pytest.mark.parametrize("url", ["", "transmitters/", "transmitters/template.csv"])
def test_a_viewer_cannot_import(viewer, url):
    assert client_of(viewer).get(f"/import/{url}").status_code == 403


def test_a_template_has_the_header_alone_and_imports_cleanly(staff, send):
    content = client_of(staff).get("/import/transmitters/template.xlsx").getvalue()
    (header,) = openpyxl.load_workbook(io.BytesIO(content)).active.values
    assert header[:2] == ("licensee", "transmitter")
    assert send(content).report.warnings == ["The file has a header and no rows."]


@pytest.mark.parametrize(
    ("module", "limit", "value", "cause"),
    [(limits, "FILE_BYTES", 20, "the limit is 20 bytes"), (services, "MOST_WAITING", 0, "waiting")],
)
def test_an_upload_past_a_limit_is_not_kept(staff, monkeypatch, module, limit, value, cause):
    monkeypatch.setattr(module, limit, value)
    file = SimpleUploadedFile("sites.csv", TRANSMITTERS.encode())
    assert cause in client_of(staff).post("/import/transmitters/", {"file": file}).text
    assert not Upload.objects.exists()
