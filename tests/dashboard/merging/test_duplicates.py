"""Pointing out a likely duplicate, before it is saved and afterwards."""

from io import StringIO

import pytest
from django.core.management import call_command

from accounts.duplicates import licensees_like
from accounts.models import Licensee
from stations.duplicates import towers_like
from stations.models.sites import Tower
from tests.support.merging import confirmation, text_of
from tests.support.people import api_of, client_of
from tests.support.stations import make_tower

TOWER = {"name": "Water Tank", "latitude": 39.1, "longitude": -94.6}


@pytest.mark.parametrize(
    ("fields", "is_alike"),
    [
        ({"name": "Redbud Broadband, LLC"}, True),
        ({"name": "The Redbud Broadband Co."}, True),
        ({"name": "Red-Bud Broadband L.L.C."}, True),
        ({"name": "Redbud Braodband"}, True),
        ({"name": "RB Holdings", "frn": "0012345678"}, True),
        ({"name": "Redbud Broadcasting"}, False),
        ({"name": "Redbud Broadband 2"}, False),
    ],
)
def test_which_licensees_are_alike(redbud, fields, is_alike):
    Licensee.objects.update(frn="0012345678")
    assert list(licensees_like(Licensee(**fields))) == [redbud] * is_alike


@pytest.mark.parametrize(
    ("fields", "is_alike"),
    [
        ({}, True),
        ({"latitude": 39.1003}, True),
        ({"latitude": 39.103}, False),
        ({"latitude": 39.103, "name": "Mill-Hill Tower"}, True),
        ({"latitude": 39.103, "name": "Tank (1000001)"}, True),
        ({"latitude": 39.2, "name": "Mill Hill"}, False),
        ({"asr_number": "1000002"}, False),
    ],
)
def test_which_towers_are_alike(db, fields, is_alike):
    hill = make_tower(asr_number="1000001")
    assert list(towers_like(Tower(**TOWER | fields))) == [hill] * is_alike


@pytest.mark.parametrize(
    ("path", "form", "model"),
    [("licensees", {"name": "Redbud Broadband, LLC"}, Licensee), ("towers", TOWER, Tower)],
)
class TestAdding:
    @pytest.fixture(autouse=True)
    def on_file(self, redbud):
        make_tower()

    def test_the_page_asks_once(self, manager, administrator, path, form, model):
        client, added = client_of(manager), model.objects.filter(name=form["name"])
        asked = client.post(f"/{path}/add/", form)
        assert "is already on file" in text_of(asked)
        assert not added.exists()

        page = client.post(f"/{path}/add/", form | confirmation(asked), follow=True)
        assert "may be on file twice" in text_of(page)
        assert "/merge/?into=" in client_of(administrator).get(added.get().get_absolute_url()).text

    def test_the_api_goes_ahead_with_a_warning(self, manager, path, form, model):
        answer = api_of(manager).post(f"/api/v1/{path}/", form, format="json")
        assert answer.status_code == 201
        assert "is already on file" in answer["Warning"]


def test_an_import_goes_ahead_with_a_warning(redbud, tmp_path):
    (path := tmp_path / "transmitters.csv").write_text(
        "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w\n"
        "Redbud Broadband,A,Mill Hill,39.1,-94.6,1999-03-15,1000\n"
        '"Redbud Broadband, LLC",B,Water Tank,39.1,-94.6,1999-03-15,1000\n'
    )
    call_command("import", "transmitters", path, stdout=(out := StringIO()), stderr=out)
    assert "Did you mean “Redbud Broadband”?" in out.getvalue()
    assert "“Mill Hill” is on the same spot" in out.getvalue()
    assert Tower.objects.count() == 2
