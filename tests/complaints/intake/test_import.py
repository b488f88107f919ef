import csv
import io

import pytest
from django.core.management import call_command

from complaints.models.cases import Complaint
from complaints.services import intake
from core.events import run_pending
from core.models import Event
from notifications.models import Message
from tests.support.cases import WORKED_CASES, import_cases, log_case
from tests.support.stations import make_transmitter

HEADER = "reference,licensee,received_date,complainant,latitude,longitude,installed_date"
ROW = "C1,Alpine Wireless,1999-07-01,Household 1,39.101801,-94.6,1997-05-01"


@pytest.fixture
def table(tmp_path):
    def write(*lines):
        path = tmp_path / "complaints.csv"
        path.write_text("\n".join(lines))
        return path

    return write


@pytest.fixture
def exported(tmp_path):
    def export(kind):
        call_command("export", kind, output=(path := tmp_path / f"{kind}.csv"))
        return path

    return export


def columns(path, *names):
    with path.open(encoding="utf-8-sig") as file:
        return [[row[name] for name in names] for row in csv.DictReader(file)]


def import_worked(*kinds):
    for kind in kinds:
        call_command("import", kind, str(WORKED_CASES / f"{kind}.csv"), stdout=io.StringIO())
        run_pending()


def test_the_worked_cases_get_their_expected_determinations(db, exported):
    import_worked("transmitters", "complaints")

    names = ("reference", "rule", "outcome", "responsible")
    expected = columns(WORKED_CASES / "expected-determinations.csv", *names)
    assert columns(exported("determinations"), *names) == expected
    assert not Message.objects.exists()


def test_a_file_or_its_export_imports_again_unchanged(db, exported):
    import_worked("transmitters", "complaints")
    events = Event.objects.count()

    for path in (WORKED_CASES / "complaints.csv", exported("complaints")):
        report = import_cases(path)
        assert (report.added, report.changed, report.unchanged) == (0, 0, 28)
    assert Event.objects.count() == events


def test_transmitters_imported_afterwards_redetermine_without_mail(alpine, table):
    import_cases(table(HEADER, ROW))
    import_worked("transmitters")

    assert Complaint.objects.get().outcome == "owed"
    assert not Message.objects.exists()


def test_rows_without_a_reference_are_known_again_even_when_alike(mill, table):
    row = "Alpine Wireless,1999-07-01,Anonymous"
    path = table("licensee,received_date,complainant", row, row)

    assert import_cases(path).added == 2
    assert import_cases(path).unchanged == 2


def test_every_bad_row_is_reported_and_nothing_is_saved(alpine, bayside, mill, table):
    make_transmitter(bayside, "MILL-A")
    make_transmitter(bayside, "LATE", power={"2001-01-01": 100})
    report = import_cases(
        table(
            f"{HEADER},offending_transmitter,closed_date",
            f"{ROW},,",
            f"{ROW},,",
            f"{ROW.replace('C1', 'C2')},MILL-A,",
            f"{ROW.replace('C1', 'C3')},LATE,",
            f"{ROW.replace('C1', 'C4')},NONE-SUCH,",
            f"{ROW.replace('C1', 'C5')},,1999-06-30",
        )
    )

    causes = {problem.row: (problem.column, problem.cause) for problem in report.problems}
    assert causes[3] == ("reference", "Row 2 has the same reference.")
    assert "each have one of that name" in causes[4][1]
    assert "LATE was off the air" in causes[5][1]
    assert "No WCS transmitter of that name" in causes[6][1]
    assert causes[7][0] == "closed_date"
    assert not Complaint.objects.exists()


def test_a_changed_row_redetermines_and_a_blank_cell_erases_nothing(staff, mill, table):
    import_cases(table(HEADER, ROW))
    intake.correct_facts(actor=staff, case=Complaint.objects.get(), phone="555-0100")

    report = import_cases(table(f"{HEADER},phone", ROW.replace("1997", "1999") + ","))

    case = Complaint.objects.get()
    assert (report.changed, case.outcome, case.phone) == (1, "not_owed", "555-0100")


def test_a_closed_date_closes_history_but_not_a_case_logged_here(alpine, mill, table):
    path = table(f"{HEADER},closed_date", f"{ROW},1999-08-01")
    log_case(alpine, reference="C1")
    assert "on its own page" in import_cases(path).problems[0].cause

    import_cases(table(f"{HEADER},closed_date", f"{ROW.replace('C1', 'C2')},1999-08-01"))
    case = Complaint.objects.get(reference="C2")
    assert (case.is_open, case.parties.get().is_open) == (False, False)


def test_an_import_needs_the_same_role_as_logging_by_hand(staff, outsider, mill, table):
    path = table(HEADER, ROW)

    assert "Only the licensee" in import_cases(path, outsider).problems[0].cause
    assert import_cases(path, staff).added == 1
    assert import_cases(path, outsider).problems
