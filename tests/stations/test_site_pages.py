from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from core.days import day_in
from stations import agenda
from stations.models.sites import PowerChange, Tower, Transmitter
from stations.services import power, stops
from tests.support.people import client_of
from tests.support.stations import history_of, make_tower, make_transmitter

NEW = {"name": "MILL-A", "tower": "Mill Hill", "latitude": "39-06-00 N", "longitude": "-94.6"}
WCS = {"station_class": "fixed", "watts": "60 dBm", "effective_date": "1999-03-15"}


@pytest.fixture
def mill(alpine):
    return make_transmitter(alpine)


def text(user, url):
    response = client_of(user).get(url)
    assert response.status_code == 200
    return response.text


def listed(user, query):
    page = client_of(user).get(f"/transmitters/?{query}").context["page"]
    return [row.name for row in page.rows]


def flag(staff, transmitter):
    return power.record_power_change(
        actor=staff,
        transmitter=transmitter,
        effective_date=date(2001, 1, 1),
        watts=1500,
        reason="Vendor's slip",
    )


def test_one_form_adds_a_tower_a_transmitter_and_its_power(staff, alpine):
    client, typed = client_of(staff), NEW | WCS | {"licensee": alpine.pk}
    refused = client.post(reverse("transmitter-add"), typed)
    assert "27.58(e)" in refused.context["form"].errors["reason"][0]
    assert not Tower.objects.exists()
    page = client.post(reverse("transmitter-add"), typed | {"historic": "on"}, follow=True)
    assert "At 1,000 W, its −34 dBW/m² contour reaches 447 m." in page.text
    assert "Mar 15, 1999 to Mar 15, 2000" in page.text
    assert Transmitter.objects.get().position == (39.1, -94.6)


def test_an_fm_station_is_entered_in_kilowatts_and_dated_later(staff, alpine):
    client = client_of(staff)
    typed = NEW | {"licensee": alpine.pk, "watts": "0.165", "pattern": "0 1\n90 .5\n180 .2\n270 .5"}
    page = client.post("/transmitters/add/?service=FM", typed, follow=True)
    assert "Its on-air date is unknown" in page.text
    assert "reaches up to 160 m" in page.text
    [line] = agenda.needs_attention(staff)
    client.post(line.url, {"effective_date": "2016-03-01"})
    assert history_of(Transmitter.objects.get()) == [("2016-03-01", 165)]
    assert agenda.needs_attention(staff) == []


@pytest.mark.parametrize(
    ("service", "foreign"),
    [("FM", ["EIRP", "WCS", "station_class", "Advance notice"]), ("WCS", ["ERP (", "attern"])],
)
def test_a_licensee_sees_only_the_fields_of_its_own_service(
    staff, alpine, bayside, service, foreign
):
    alpine.services = [service]
    alpine.save()
    own = make_transmitter(alpine, service=service)
    make_transmitter(bayside, "OTHER", service={"FM": "WCS", "WCS": "FM"}[service])
    urls = [reverse("transmitter-add"), reverse("transmitter-list"), own.tower.get_absolute_url()]
    routes = ("transmitter-detail", "transmitter-edit", "transmitter-move", "power-add")
    pages = "".join(text(staff, url) for url in urls + [reverse(r, args=[own.pk]) for r in routes])
    assert [word for word in [*foreign, "OTHER"] if word in pages] == []
    header = next(iter(client_of(staff).get("/transmitters/?export=csv").getvalue().splitlines()))
    assert (b"erp_kw" in header, b"peak_eirp_w" in header) == (service == "FM", service == "WCS")
    assert listed(staff, "service=all") == ["MILL-A", "OTHER"]


def test_saving_the_correction_form_untouched_changes_nothing(staff, alpine):
    pattern = [[0, 1], [90, 0.5], [180, 0.2], [270, 0.5]]
    tower = make_tower("1028046")
    station = make_transmitter(alpine, tower=tower, service="FM", pattern=pattern)
    for route, record in [("transmitter-edit", station), ("power-edit", PowerChange.objects.get())]:
        url = reverse(route, args=[record.pk])
        form = client_of(staff).get(url).context["form"]
        typed = {field.name: field.value() for field in form if field.value() is not None}
        assert client_of(staff).post(url, typed).status_code == 302
        record.refresh_from_db()
        assert record.version == 1


def test_history_is_recorded_corrected_and_removed_and_a_move_links_both_places(staff, mill):
    client = client_of(staff)
    client.post(f"/transmitters/{mill.pk}/power/", {"effective_date": "2000-01-01", "watts": "500"})
    cut = mill.power_changes.last()
    client.post(reverse("power-edit", args=[cut.pk]), {"effective_date": "2000-02-01", "watts": 0})
    assert history_of(mill) == [("1999-03-15", 1000), ("2000-02-01", 0)]
    client.post(reverse("power-remove", args=[cut.pk]), {"reason": "Wrong site"})
    assert history_of(mill) == [("1999-03-15", 1000)]
    make_tower("Quarry", 39.3)
    moved = {"name": "MILL-A", "tower": "quarry", "effective_date": "2005-01-01", "watts": "900"}
    page = client.post(f"/transmitters/{mill.pk}/move/", moved | {"historic": "on"}, follow=True)
    assert "Moved from" in page.text
    assert "It moved on Jan 1, 2005" in text(staff, mill.get_absolute_url())


def test_towers_are_added_corrected_and_removed_while_empty(staff, mill):
    client, typed = client_of(staff), {"name": "Quarry", "latitude": "39.3", "longitude": "94.6"}
    assert "minus sign is probably missing" in client.post("/towers/add/", typed).text
    typed["longitude"] = "-94.6"
    url = client.post("/towers/add/", typed).url
    assert "is on file 0 m from here" in client.post("/towers/add/", typed).text
    client.post(f"{url}edit/", typed | {"asr_number": "1234567"})
    assert "Quarry" in text(staff, "/towers/?q=ASR+1234567")
    client.post(f"{url}remove/")
    assert "while it has transmitters" in client.post(f"/towers/{mill.tower_id}/remove/").text
    assert list(Tower.objects.all()) == [mill.tower]


def test_only_those_who_keep_a_transmitter_up_reach_its_forms(mill, staff, viewer, outsider):
    ids = {"tower": mill.tower_id, "transmitter": mill.pk, "power": mill.power_changes.get().pk}
    routes = ["tower-edit", "tower-remove", "transmitter-edit", "transmitter-move"]
    routes += ["transmitter-remove", "power-edit", "power-date", "power-remove"]
    urls = [reverse(route, args=[ids[route.split("-")[0]]]) for route in routes]
    for url in [*urls, reverse("power-add", args=[mill.pk])]:
        assert client_of(staff).get(url).status_code == 200
        for user in (viewer, outsider):
            client = client_of(user)
            assert (client.get(url).status_code, client.post(url).status_code) == (403, 403)


def test_a_transmitter_that_was_never_on_the_air_is_hidden_everywhere(alpine, viewer, outsider):
    secret = make_transmitter(
        alpine, "SECRET", power={day_in("America/Chicago") + timedelta(9): 50}
    )
    urls = ["/transmitters/", "/transmitters/?export=csv", f"/towers/{secret.tower_id}/"]
    urls += ["/transmitters/map/?box=39,-95,40,-94", "/api/v1/transmitters/"]
    for url in urls:
        assert b"SECRET" in client_of(viewer).get(url).getvalue()
        assert b"SECRET" not in client_of(outsider).get(url).getvalue()
    assert client_of(outsider).get(secret.get_absolute_url()).status_code == 404
    assert "Mill Hill" not in text(outsider, f"/towers/?licensee={alpine.pk}")


def test_flags_and_stops_are_shown_to_the_licensee_alone(mill, staff, viewer, outsider):
    flag(staff, mill)
    stops.stop_transmitter(actor=staff, transmitter=mill, stopped_on=date(2002, 1, 1), topic="c:1")
    for user, sees in [(viewer, True), (outsider, False)]:
        page = text(user, mill.get_absolute_url())
        assert ("Vendor" in page, "Stopped for interference" in page) == (sees, sees)
        assert (listed(user, "state=flagged"), listed(user, "state=stopped")) == (
            ["MILL-A"] * sees,
        ) * 2


def test_a_flag_stays_on_today_until_a_manager_reviews_it_and_on_the_page_for_good(
    mill, staff, manager, outsider
):
    url = reverse("power-review", args=[flag(staff, mill).pk])
    assert [item.title for item in agenda.needs_attention(staff)] == [
        "MILL-A went ahead without a plan"
    ]
    assert agenda.needs_attention(outsider) == []
    assert client_of(staff).post(url).status_code == 403
    assert "Flagged" in client_of(manager).post(url, follow=True).text
    assert agenda.needs_attention(staff) == []


def test_states_today_and_the_calendar_follow_the_windows(alpine, viewer, time_machine):
    time_machine.move_to("2026-06-15 18:00 +0000")
    make_transmitter(alpine, "LAST-DAY", power={"2025-06-15": 100})
    make_transmitter(alpine, "CLOSED", power={"2025-06-14": 100})
    make_transmitter(alpine, "RENEWED", power={"2025-06-20": 100, "2026-01-01": 200})
    make_transmitter(alpine, "SILENT", power={"2025-06-20": 100, "2026-01-01": 0})
    assert listed(viewer, "state=window_closing") == ["LAST-DAY"]
    assert listed(viewer, "state=window_open") == ["LAST-DAY", "RENEWED"]
    assert listed(viewer, "state=off_air") == ["SILENT"]
    assert listed(viewer, "state=on_air&q=l") == ["CLOSED", "LAST-DAY", "RENEWED"]
    assert [item.due for item in agenda.needs_attention(viewer)] == [date(2026, 6, 15)]
    entries = agenda.calendar_entries(viewer, date(2026, 6, 15), date(2027, 1, 1))
    assert [entry.day for entry in entries] == [date(2026, 6, 15), date(2027, 1, 1)]


@pytest.mark.parametrize(
    "url", ["/towers/", "/transmitters/", "/api/v1/transmitters/", "/api/v1/power-changes/"]
)
def test_a_list_has_a_fixed_number_of_queries(alpine, manager, mill, url):
    def count():
        client = client_of(manager)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        return len(queries)

    few = count()
    for number in range(8):
        make_transmitter(alpine, f"X{number}", make_tower(f"T{number}"))
    assert count() == few


@pytest.mark.parametrize("url", ["/towers/", "/transmitters/"])
def test_an_empty_list_says_what_to_do_first(staff, url):
    assert "One form adds a transmitter" in text(staff, url)
