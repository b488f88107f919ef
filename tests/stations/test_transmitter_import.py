import csv
import io
from datetime import date
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core.access import COMMAND_LINE
from core.models import Event
from core.tables import run_import
from stations.imports.transmitters import KINDS
from stations.models.sites import PowerChange, Tower, Transmitter
from stations.selectors.effects import places_touched
from stations.services import stops, transmitters
from tests.support.stations import history_of, make_tower, make_transmitter

pytestmark = pytest.mark.django_db
HEADER = "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w"
MILL = "Alpine Wireless,MILL-A,Mill Hill,39.1,-94.6"
WORKED = Path(__file__).parents[1] / "cases" / "transmitters.csv"


@pytest.fixture
def load(tmp_path):
    def run(*lines, header=HEADER, actor=COMMAND_LINE):
        path = tmp_path / "transmitters.csv"
        path.write_text("\n".join([header, *lines, ""]), encoding="utf-8")
        return run_import(KINDS[0], path, actor=actor)

    return run


def exported(tmp_path):
    call_command("export", "transmitters", output=tmp_path / "out.csv", stderr=io.StringIO())
    return (tmp_path / "out.csv").read_text(encoding="utf-8-sig")


def test_the_worked_network_imports_once():
    assert run_import(KINDS[0], WORKED, actor=COMMAND_LINE).counts.startswith("17 added")
    events = Event.objects.count()
    again = run_import(KINDS[0], WORKED, actor=COMMAND_LINE)
    assert again.counts == "0 added, 0 changed, 17 unchanged"
    assert Event.objects.count() == Event.objects.filter(imported=True).count() == events
    assert (Tower.objects.count(), Transmitter.objects.count()) == (8, 13)
    assert not PowerChange.objects.exclude(flag_reason="").exists()


def test_an_export_imports_unchanged_and_rebuilds_an_empty_install(alpine, staff, load, tmp_path):
    pattern = [[0, 1], [90, 0.55], [180, 0.2], [270, 0.5]]
    power = {None: 165, "2020-01-01": (100_000, "new_antenna")}
    registered = make_tower("=1+1", 25.96, -80.2, asr_number="1028046")
    make_transmitter(alpine, "Peña", registered, service="FM", power=power, pattern=pattern)
    make_transmitter(alpine, "SPARE", power={}, station_class="mobile")
    make_transmitter(alpine, "UPPER", make_tower(latitude=45), service="700MHz")
    transmitters.move_transmitter(
        actor=staff,
        transmitter=make_transmitter(alpine),
        effective_date=date(2005, 1, 1),
        tower=registered,
        watts=49.9,
        plan="P-1",
    )
    first = exported(tmp_path)
    header, *lines = first.splitlines()
    assert load(*lines, header=header).counts == "0 added, 0 changed, 7 unchanged"
    Transmitter.objects.all().delete()
    Tower.objects.all().delete()
    assert load(*lines, header=header).added == 7
    assert exported(tmp_path) == first
    assert [row["erp_kw"] for row in csv.DictReader(io.StringIO(first)) if row["erp_kw"]] == [
        "0.165",
        "100",
        "1",
    ]


def test_every_bad_row_is_named_and_nothing_is_saved(load):
    report = load(
        f"{MILL},1999-03-15,1000",
        f"{MILL},1999-03-15,900",
        "Alpine Wireless,MILL-A,Quarry,39.3,-94.6,2001-01-01,1000",
        "Alpine Wireless,B,Mill Hill,39.1,-94.6,2001-01-01,",
        "Alpine Wireless,C,Mill Hill,39.1,-94.6,,5",
        "Alpine Wireless,D,Mill Hill,39.1,-94.6,2001-01-01,99000000",
    )
    assert [(problem.row, problem.column) for problem in report.problems] == [
        (3, "effective_date"),
        (4, "latitude"),
        (5, "peak_eirp_w"),
        (6, "effective_date"),
        (7, ""),
    ]
    assert not Tower.objects.exists()


def test_far_apart_towers_of_one_name_are_two_and_the_report_says_so(load):
    rows = [f"{MILL},1999-03-15,1000", "Bayside,B,Mill Hill,41.1,-94.6,1999-03-15,1000"]
    report = load(*rows, "Cedar,C,MILL HILL,41.1003,-94.6,1999-03-15,1000")
    assert "Another tower named Mill Hill is 222.1 km away" in report.warnings[0]
    assert sorted(tower.transmitters.count() for tower in Tower.objects.all()) == [1, 2]
    assert Transmitter.objects.get(name="C").latitude == 41.1003


def test_one_asr_number_at_two_places_is_refused(load):
    report = load("A,A,1028046,39.1,-94.6,1999-03-15,5", "B,B,ASR 1028046,41,-94.6,1999-03-15,5")
    assert "from the tower ASR 1028046" in report.problems[0].cause


def test_a_correction_reports_the_old_place_and_the_new(alpine, load):
    mill = make_transmitter(alpine)
    report = load("Alpine Wireless,MILL-A,Quarry,39.3,-94.6,1999-03-15,500")
    assert report.counts == "0 added, 1 changed, 0 unchanged"
    assert history_of(mill) == [("1999-03-15", 500)]
    places = places_touched(list(Event.objects.all()))
    assert {(39.1, 1000), (39.3, 500)} <= {(place.latitude, place.watts) for place in places}


def test_a_new_day_at_a_new_place_is_neither_taken_for_a_move_nor_for_a_correction(alpine, load):
    make_transmitter(alpine)
    report = load("Alpine Wireless,MILL-A,Quarry,39.3,-94.6,2005-01-01,1000")
    assert "record the move on its page" in report.problems[0].cause


def test_a_file_from_before_a_move_still_changes_nothing(alpine, staff, load):
    transmitters.move_transmitter(
        actor=staff,
        transmitter=make_transmitter(alpine),
        effective_date=date(2005, 1, 1),
        tower=make_tower("Quarry", 39.3),
        watts=1000,
        plan="P-1",
    )
    assert load(f"{MILL},1999-03-15,1000").counts == "0 added, 0 changed, 1 unchanged"


def test_a_later_row_extends_the_history_and_its_window(alpine, load):
    mill = make_transmitter(alpine)
    assert load(f"{MILL},2000-01-01,1500").added == 1
    assert [c.window_ends_on for c in mill.power_changes.all()] == [None, date(2001, 1, 1)]


def test_an_import_has_the_permissions_of_an_edit(alpine, viewer, staff, outsider, load):
    make_transmitter(alpine)
    assert load(f"{MILL},1999-03-15,1000", actor=outsider).unchanged == 1
    assert "own users" in load(f"{MILL},1999-03-15,900", actor=outsider).problems[0].cause
    assert "staff role" in load(f"{MILL},1999-03-15,900", actor=viewer).problems[0].cause
    assert "manager" in load("New,A,T,39,-94,1999-03-15,9", actor=staff).problems[0].cause
    assert load(f"{MILL},1999-03-15,900", actor=staff).changed == 1


@pytest.mark.parametrize("day", ["2001-05-01", "2002-01-01"])
def test_an_import_cannot_put_a_stopped_transmitter_back_on_the_air(alpine, staff, load, day):
    mill = make_transmitter(alpine)
    stops.stop_transmitter(actor=staff, transmitter=mill, stopped_on=date(2001, 5, 1), topic="c:1")
    assert "stopped for interference" in load(f"{MILL},{day},1000").problems[0].cause


def test_a_power_in_the_column_of_another_service_is_refused(load, alpine):
    header = "licensee,transmitter,tower,latitude,longitude,effective_date,erp_kw,service"
    assert "service is WCS" in load(f"{MILL},1999-03-15,50,", header=header).problems[0].cause
    alpine.services = ["FM"]
    alpine.save()
    assert load(f"{MILL},1999-03-15,50,", header=header).added == 1
    assert (Transmitter.objects.get().service, PowerChange.objects.get().watts) == ("FM", 50_000)


def test_a_file_of_many_rows_takes_few_queries(load):
    rows = [f"Alpine,X{n},T{n},{30 + n / 100},-94.6,1999-03-15,1000" for n in range(300)]
    with CaptureQueriesContext(connection) as queries:
        assert load(*rows).added == 300
    assert len(queries) < 60
    last = Transmitter.objects.get(name="X299")
    assert (last.tower.name, history_of(last)) == ("T299", [("1999-03-15", 1000)])
