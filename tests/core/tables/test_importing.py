import json
import zipfile
from dataclasses import replace
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import Licensee
from core.access import COMMAND_LINE
from core.tables import Column, ImportKind, Report, cells, limits, open_zip, run_import
from core.tables import report as report_module
from tests.support.people import make_licensee
from tests.support.tables import causes

pytestmark = pytest.mark.django_db


def add_licensees(run, batches):
    for batch in batches:
        for row in batch:
            with run.checking(row, {"name": "licensee"}):
                if row["licensee"] == "Taken":
                    raise ValidationError({"name": "This name is taken."})
                if row["licensee"] == "Rival":
                    raise PermissionDenied("Only Rival can do that.")
                make_licensee(row["licensee"])
                run.added(row, row["licensee"])


KIND = ImportKind("names", "Names", "", [Column("licensee", cells.Text())], load=add_licensees)


@pytest.fixture
def import_names(tmp_path):
    def import_names(*names, kind=KIND, **arguments):
        (tmp_path / "names.csv").write_text("\n".join(["Company", *names, ""]))
        return run_import(kind, tmp_path / "names.csv", actor=COMMAND_LINE, **arguments)

    return import_names


def test_a_good_file_is_saved(import_names):
    report = import_names("Alpine", "Bayside")
    assert (report.saved, report.added, Licensee.objects.count()) == (True, 2, 2)


def test_a_dry_run_reports_the_same_and_saves_nothing(import_names):
    report = import_names("Alpine", "Bayside", dry_run=True)
    assert (report.saved, report.added, Licensee.objects.count()) == (False, 2, 0)


def test_a_services_refusals_name_the_files_own_header_and_save_nothing(import_names):
    report = import_names("Alpine", "Taken", "Rival")
    assert causes(report) == [
        "Row 3, column Company, value “Taken”: This name is taken.",
        "Row 4: Only Rival can do that.",
    ]
    assert not Licensee.objects.exists()


def test_a_broken_constraint_is_a_refusal_and_saves_nothing(import_names):
    assert "clashes" in causes(import_names("Alpine", "Alpine"))[0]
    assert not Licensee.objects.exists()


def test_effects_on_other_records_are_reported_only_if_something_changed(import_names):
    kind = replace(KIND, afterwards=lambda actor: ["Plan P1 has a new recipient."])
    assert import_names("Alpine", kind=kind).warnings == ["Plan P1 has a new recipient."]
    assert import_names(kind=kind).warnings == ["The file has a header and no rows."]


def test_progress_runs_to_the_number_of_rows(import_names):
    steps = []
    import_names("Alpine", "Bayside", on_progress=lambda *step: steps.append(step))
    assert (steps[0], steps[-1]) == (("Reading", 0, 0), ("Importing", 2, 2))


def test_options_are_parsed_defaulted_and_checked(import_names):
    seen = []
    options = [Column("since", cells.Date()), Column("datum", cells.Choice(["a"]), default="a")]
    kind = ImportKind(
        "own", "", "", load_file=lambda run, path: seen.append(run.options), options=options
    )
    import_names(kind=kind, options={"since": "7/1/99"})
    assert seen == [{"since": date(1999, 7, 1), "datum": "a"}]
    assert "value “b”" in causes(import_names(kind=kind, options={"datum": "b"}))[0]
    assert "no option colour" in causes(import_names(kind=kind, options={"colour": "red"}))[0]


def test_a_flood_of_problems_is_counted_whole_but_listed_in_part(import_names, monkeypatch):
    monkeypatch.setattr(report_module, "MAX_PROBLEMS", 3)
    report = import_names(*["Taken"] * 10)
    assert (report.problem_count, len(report.problems)) == (10, 3)


def test_a_report_survives_storage_as_json(read_text):
    report, _ = read_text("name,lat,lon,x2\nPat,39.1,-94.6,\n#\nLee,1,,\n")
    assert all([report.problems, report.places, report.skipped, report.layout.headings])
    assert Report.from_dict(json.loads(json.dumps(report.as_dict()))) == report


@pytest.mark.parametrize(
    ("limit", "content", "cause"),
    [
        ("FILE_BYTES", "name\n" + "Pat\n" * 30, "is 125 bytes; the limit is 20 bytes"),
        ("ROWS", "name\n" + "Pat\n" * 21, "more than 20 rows"),
        ("ROWS", "name\n" + '"Pat"\n' * 21, "more than 20 rows"),
        ("COLUMNS", "name" + ",z" * 20, "more than 20 columns"),
        ("COLUMNS", "name\nPat" + "," * 20_000, "Row 2 has more than 20 columns"),
        ("LINE_CHARACTERS", "name\n" + "x" * 30, "longer than 20 characters"),
        ("JSON_BYTES", '{"type": "FeatureCollection"}', "the limit is 20 bytes"),
    ],
    ids=lambda text: text[:20],
)
def test_a_file_past_a_limit_is_refused_before_any_row_is_loaded(
    read_text, monkeypatch, limit, content, cause
):
    monkeypatch.setattr(limits, limit, 20)
    report, rows = read_text(content)
    assert cause in causes(report)[0]
    assert rows == []


def test_an_archive_that_unpacks_past_the_limit_is_refused_unopened(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2_000_000)
    with zipfile.ZipFile(tmp_path / "big.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("HD.dat", bytes(3_000_000))
    own_format = ImportKind("own", "", "", load_file=lambda run, path: open_zip(path))
    for kind in (KIND, own_format):
        report = run_import(kind, tmp_path / "big.zip", actor=COMMAND_LINE)
        assert "unpacks to 3 MB; the limit is 2 MB" in causes(report)[0]
