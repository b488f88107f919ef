import pytest
from django.core.management import call_command
from django.urls import reverse

from core.access import COMMAND_LINE
from core.models import Event
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from stations.models.protected import TelemetryReceiver, TvStation
from stations.services.protected import add_place
from tests.support.people import api_of, client_of

pytestmark = pytest.mark.django_db
PLACE = {"latitude": 38.84, "longitude": -97.61}
TV = {"call_sign": "KXMP", "channel": 62, **PLACE}
RECEIVER = {"name": "Range North", "antenna_height_m": 25, **PLACE}
KINDS = [("tv-station", TvStation, TV), ("telemetry", TelemetryReceiver, RECEIVER)]


@pytest.mark.parametrize(("name", "model", "fields"), KINDS)
def test_a_manager_adds_edits_lists_and_removes(manager, name, model, fields):
    client = client_of(manager)
    assert "yet</h2>" in client.get(reverse(f"{name}-list")).text
    assert "38.84000° N" in client.post(reverse(f"{name}-add"), fields, follow=True).text
    place = model.objects.get()
    edit = reverse(f"{name}-edit", args=[place.pk])
    assert "minus sign" in client.post(edit, fields | {"longitude": 97.61}).text
    client.post(edit, fields | {"latitude": 39})
    assert str(place) in client.get(reverse(f"{name}-list")).text
    assert client.get(reverse(f"{name}-points")).json()["extent"][0] == [39, -97.61]
    exported = client.get(reverse(f"{name}-list"), {"export": "csv"}).streaming_content
    assert str(place) in b"".join(exported).decode()
    client.post(reverse(f"{name}-remove", args=[place.pk]), {"reason": "Closed in 2009."})
    assert not model.objects.exists()
    assert Event.objects.last().reason == "Closed in 2009."


@pytest.mark.parametrize(
    ("name", "model", "fields"), [("tv-stations", TvStation, TV), KINDS[1]], ids=["tv", "telemetry"]
)
def test_an_export_imports_again_unchanged_and_restores_what_was_lost(
    db, tmp_path, name, model, fields
):
    add_place(actor=COMMAND_LINE, model=model, **fields)
    path = tmp_path / "places.csv"
    call_command("export", name, output=path)

    def counts():
        return run_import(IMPORT_KINDS[name], path, actor=COMMAND_LINE).counts

    assert counts() == "0 added, 0 changed, 1 unchanged"
    model.objects.update(latitude=40)
    assert counts() == "0 added, 1 changed, 0 unchanged"
    model.objects.all().delete()
    assert counts() == "1 added, 0 changed, 0 unchanged"
    assert model.objects.filter(**fields).exists()


def test_staff_add_receivers_but_not_tv_stations_and_remove_neither(viewer, staff):
    def status(user, name, *args):
        return client_of(user).get(reverse(name, args=args)).status_code

    receiver = add_place(actor=staff, model=TelemetryReceiver, **RECEIVER)
    assert [status(user, "telemetry-add") for user in (viewer, staff)] == [403, 200]
    assert status(viewer, "telemetry-detail", receiver.pk) == 200
    assert status(staff, "telemetry-remove", receiver.pk) == status(staff, "tv-station-add") == 403


@pytest.mark.parametrize(("channel", "status"), [(50, 400), (51, 201), (68, 201), (69, 400)])
def test_only_protected_channels_are_kept(manager, channel, status):
    answer = api_of(manager).post("/api/v1/tv-stations/", TV | {"channel": channel})
    assert answer.status_code == status


def test_the_api_obeys_the_same_roles(staff, manager):
    receiver = add_place(actor=COMMAND_LINE, model=TelemetryReceiver, **RECEIVER)
    url, reason = f"/api/v1/telemetry-receivers/{receiver.pk}/", {"reason": "Closed."}
    assert api_of(staff).patch(url, {"antenna_height_m": 1}).status_code == 403
    changed = api_of(manager).patch(url, {"antenna_height_m": "100 ft"}).json()
    assert changed["antenna_height_m"] == pytest.approx(30.48)
    assert api_of(staff).post(f"{url}remove/", reason).status_code == 403
    assert api_of(manager).post(f"{url}remove/", reason).status_code == 204
