import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from stations.models.sites import Transmitter
from tests.support.people import api_of
from tests.support.tables import TRANSMITTERS

IMPORTS = "/api/v1/imports/"


def body(content=TRANSMITTERS, **more):
    return {"kind": "transmitters", "file": SimpleUploadedFile("a.csv", content.encode()), **more}


@pytest.mark.django_db(transaction=True)
def test_a_file_is_uploaded_corrected_confirmed_and_exported(staff):
    api = api_of(staff)
    sent = api.post(IMPORTS, body(TRANSMITTERS.replace("tower", "Mast")), format="multipart")
    assert (sent.status_code, sent.data["state"]) == (201, "refused")
    url = f"{IMPORTS}{sent.data['id']}/"
    assert (
        b"needs the column tower" in api.get(f"{url}problems/", HTTP_ACCEPT="text/csv").getvalue()
    )

    checked = api.post(f"{url}check/", {"columns": {"Mast": "tower"}}).data
    assert (checked["state"], checked["report"]["added"]) == ("ready", 2)
    assert checked["report"]["places"][0]["latitude"] == 39.1
    assert not Transmitter.objects.exists()

    assert api.post(f"{url}confirm/", {"version": checked["version"]}).data["state"] == "imported"
    assert b"MILL-A" in api.get("/api/v1/exports/transmitters/csv/").getvalue()
    assert api.post(f"{url}check/", {}).status_code == 400
    assert api.delete(url).status_code == 204
    assert (api.get(IMPORTS).data["results"], Transmitter.objects.count()) == ([], 2)


def test_another_user_finds_no_trace_of_an_upload(send, manager):
    url, api = f"{IMPORTS}{send().pk}/", api_of(manager)
    answers = [api.get(url), api.delete(url), api.post(f"{url}confirm/"), api.post(f"{url}check/")]
    assert {answer.status_code for answer in answers} == {404}
    assert api.get(IMPORTS).data["results"] == []


def test_a_viewer_is_offered_no_kind_and_cannot_upload(viewer):
    assert api_of(viewer).get("/api/v1/import-kinds/").data == []
    assert api_of(viewer).post(IMPORTS, body(), format="multipart").status_code == 403


def test_each_kind_lists_its_columns_and_has_a_template(staff):
    first = api_of(staff).get("/api/v1/import-kinds/").data[0]
    template = api_of(staff).get(f"/api/v1/import-kinds/{first['name']}/template/csv/")
    header = template.getvalue().decode("utf-8-sig").strip()
    assert header.split(",") == [column["name"] for column in first["columns"]]


@pytest.mark.parametrize("odd", [{"kind": "cats"}, {"file": "text"}, {"datum": "nad27"}])
def test_an_odd_upload_is_a_bad_request(staff, odd):
    assert api_of(staff).post(IMPORTS, body(**odd), format="multipart").status_code == 400


@pytest.mark.parametrize("odd", [{"columns": {"\0": "tower"}}, {"columns": []}, {"sheet": "\0"}])
def test_an_odd_correction_is_a_bad_request(send, staff, odd):
    assert api_of(staff).post(f"{IMPORTS}{send().pk}/check/", odd).status_code == 400


@pytest.mark.parametrize("path", ["exports/cats/csv/", "exports/shares/kml/"])
def test_an_export_that_does_not_exist_is_not_found(staff, path):
    assert api_of(staff).get(f"/api/v1/{path}").status_code == 404
