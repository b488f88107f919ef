from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from PIL import Image

from core.models import StoredFile
from tests.support.people import api_of, client_of
from tests.support.work import attach


def upload(user, case, *files):
    sent = [SimpleUploadedFile(name, content) for name, content in files]
    return client_of(user).post(f"/cases/{case.pk}/files/add/", {"file": sent})


def test_several_files_attach_at_once_and_a_photo_shows_as_one(staff, case):
    photo = BytesIO()
    Image.new("RGB", (8, 8)).save(photo, "PNG")
    upload(staff, case, ("roof.png", photo.getvalue()), ("Müller.pdf", b"%PDF-1.4"))

    roof, letter = case.attachments.order_by("id")
    page = client_of(staff).get(case.get_absolute_url()).text
    assert f'<img src="{roof.get_absolute_url()}"' in page
    assert f'<img src="{letter.get_absolute_url()}"' not in page
    assert "Müller.pdf" in page


def test_one_file_past_the_limit_refuses_them_all_and_stores_nothing(
    staff, case, settings, tmp_path
):
    settings.RFDOCKET_UPLOAD_LIMIT_MB, settings.MEDIA_ROOT = 1, tmp_path
    page = upload(staff, case, ("small.txt", b"x"), ("video.mp4", b"x" * 1_500_000))
    assert "video.mp4 is 1.5 MB; the limit is 1 MB." in page.text
    assert not StoredFile.objects.exists()
    assert list(tmp_path.iterdir()) == []


def test_no_file_or_an_empty_one_is_refused(staff, case):
    assert "required" in str(upload(staff, case).context["form"].errors)
    assert "empty" in str(upload(staff, case, ("blank.txt", b"")).context["form"].errors)


@pytest.mark.parametrize("name", ["page.html", "drawing.svg", "disguised.png"])
def test_an_upload_never_runs_as_a_page(staff, case, name):
    attachment = attach(staff, case, name, b"<svg><script>alert(1)</script></svg>")
    for response in (
        client_of(staff).get(attachment.get_absolute_url()),
        api_of(staff).get(f"/api/v1/attachments/{attachment.pk}/content/"),
    ):
        assert response["Content-Type"] == "application/octet-stream"
        assert response["Content-Disposition"].startswith("attachment")
        assert "sandbox" in response["Content-Security-Policy"]
        assert response.getvalue().startswith(b"<svg>")


def test_a_file_is_served_only_to_those_who_see_the_case(
    staff, viewer, neighbour, outsider, shared_case
):
    url = attach(staff, shared_case).get_absolute_url()
    assert [client_of(user).get(url).getvalue() for user in (viewer, neighbour)] == [
        b"Readings"
    ] * 2
    assert client_of(outsider).get(url).status_code == 404
    assert Client().get(url).status_code == 302


def test_only_its_own_licensee_removes_a_file_and_the_bytes_go(
    staff, neighbour, shared_case, django_capture_on_commit_callbacks
):
    attachment = attach(staff, shared_case)
    url, content = f"{attachment.get_absolute_url()}remove/", attachment.file.content
    assert client_of(neighbour).post(url, {"reason": "Unhelpful."}).status_code == 403
    with django_capture_on_commit_callbacks(execute=True):
        client_of(staff).post(url, {"reason": "Wrong case."})
    assert not content.storage.exists(content.name)
    assert attachment.file.sha256 in client_of(staff).get(shared_case.get_absolute_url()).text
