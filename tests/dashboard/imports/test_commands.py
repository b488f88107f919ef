import io
import json

import pytest
from django.core.management import CommandError, call_command

from dashboard.imports import terminal
from stations.models.sites import Transmitter
from tests.support.tables import TRANSMITTERS

pytestmark = pytest.mark.django_db


def output_of(*arguments):
    out, err = io.StringIO(), io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


@pytest.fixture
def file(tmp_path):
    (tmp_path / "sites.csv").write_text(TRANSMITTERS)
    return tmp_path / "sites.csv"


def test_a_dry_run_an_import_and_a_repeat_each_say_what_they_did(file):
    said = [output_of("import", "transmitters", file, *more)[0] for more in (["--dry-run"], [], [])]
    assert said == [
        "Dry run, nothing saved: 2 added, 0 changed, 0 unchanged.\n",
        "Imported: 2 added, 0 changed, 0 unchanged.\n",
        "Imported: 0 added, 0 changed, 2 unchanged.\n",
    ]


def test_bad_rows_fail_the_command_and_are_all_listed(file):
    file.write_text(TRANSMITTERS.replace("-94.6", "94.6"))
    with pytest.raises(CommandError, match=r"2 problems:\n  Row 2, column longitude.*\n  Row 3"):
        output_of("import", "transmitters", file)
    assert not Transmitter.objects.exists()


def test_a_column_can_be_matched_by_hand_and_notes_go_to_standard_error(file):
    file.write_text(TRANSMITTERS.replace("tower", "Mast").replace("\n", ",Colour\n"))
    _, notes = output_of("import", "transmitters", file, "--column", "Mast=tower")
    assert notes == "Note: Column H (“Colour”) is not known and is left out.\n"


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CommandError, match=r"none\.csv not found"):
        output_of("import", "transmitters", tmp_path / "none.csv")


@pytest.mark.parametrize("is_terminal", ["1", "0"])
def test_progress_goes_to_standard_error(file, monkeypatch, capsys, is_terminal):
    monkeypatch.setenv("TTY_COMPATIBLE", is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(terminal, "SECONDS_BETWEEN_LINES", 0)
    call_command("import", "transmitters", str(file))
    out, err = capsys.readouterr()
    assert out == "Imported: 2 added, 0 changed, 0 unchanged.\n"
    assert " of 2" in err


def test_an_export_is_csv_unless_its_file_ends_otherwise(file, tmp_path):
    output_of("import", "transmitters", file)
    assert output_of("export", "transmitters")[0].startswith("licensee,transmitter,")
    output_of("export", "transmitters", "--output", tmp_path / "map.geojson")
    assert len(json.loads((tmp_path / "map.geojson").read_text())["features"]) == 2


def test_only_places_export_as_a_map():
    with pytest.raises(CommandError, match="KML is for places"):
        output_of("export", "shares", "--format", "kml")
