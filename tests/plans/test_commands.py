import csv
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from core.tables import run_import
from notifications.models import Message
from plans import sweep
from plans.imports.plans import PLANS
from plans.models.plans import Plan
from tests.support.plans import make_holder, make_plan, on

pytestmark = pytest.mark.usefixtures("first_of_october")

HEADER = "plan,licensee,transmitter,tower,latitude,longitude,start_date"
FILE = f"""\
{HEADER},peak_eirp_w,coverage_km,lower_mhz,upper_mhz,antenna_height_m,service,erp_w,haat_m
P1,Alpine Wireless,R-1,Ridge,39.74,-104.99,2026-12-01,2 kW,8,2305,2310,150 ft,,,
=1+1,Alpine Wireless,R-2,Ridge,39.74,-104.99,12/15/2026,,,740,746,,700MHz,1000,-12
"""
AREAS = "licensee,call_sign,service,email,latitude,longitude\nPrairie,WA1,EBS,{},39.7,-105\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        path = tmp_path / "file.csv"
        path.write_text(text)
        return path

    return save


@pytest.fixture
def run(capfd):
    def output_of(*arguments):
        capfd.readouterr()
        call_command(*map(str, arguments))
        return capfd.readouterr()

    return output_of


def rows(output, *columns):
    return [tuple(row[name] for name in columns) for row in csv.DictReader(StringIO(output.out))]


def test_from_files_to_an_earliest_start(run, saved, smtp_server):
    run("import", "plans", saved(FILE))
    report = run("import", "service-areas", saved(AREAS.format("wrong@prairie.example")))
    assert "P1 must now also notify Prairie" in report.out + report.err
    smtp_server.refuse("wrong@prairie.example")
    assert "No SDARS licensees are on file" in run("send_notices", "--all").err
    smtp_server.deliver()
    columns = ("plan", "rule", "licensee", "email", "status", "given_on")
    assert rows(run("export", "recipients"), *columns) == [
        ("P1", "27.58(e)", "Prairie", "wrong@prairie.example", "refused", "")
    ]
    assert rows(run("export", "plans"), "plan", "earliest_start")[0] == ("P1", "")

    run("import", "service-areas", saved(AREAS.format("right@prairie.example")))
    assert smtp_server.deliver() == []
    run("send_notices", "p1")
    smtp_server.deliver()
    assert rows(run("export", "recipients"), *columns[3:]) == [
        ("right@prairie.example", "accepted", "2026-10-01")
    ]
    assert rows(run("export", "plans"), "plan", "earliest_start")[0] == ("P1", "2026-10-31")


def test_an_export_imports_again_unchanged(run, saved, administrator):
    run("import", "plans", saved(FILE))
    assert Plan.objects.get(name="P1").antenna_height_m == 45.72
    report = run_import(PLANS, saved(run("export", "plans").out), actor=administrator)
    assert (report.problems, report.added, report.changed, report.unchanged) == ([], 0, 0, 2)


def test_a_later_file_changes_only_the_columns_that_it_has(saved, staff):
    run_import(PLANS, saved(FILE), actor=staff)
    later = f"{HEADER}\nP1,alpine wireless,R-1,Ridge,39.74,-104.99,2027-01-04\n"
    assert run_import(PLANS, saved(later), actor=staff).changed == 1
    plan = Plan.objects.get(name="P1")
    assert (str(plan.start_date), plan.peak_eirp_w) == ("2027-01-04", 2000)


def test_all_bad_rows_are_named_and_nothing_is_saved(saved, staff, cedar):
    text = FILE + (
        "p1,Alpine Wireless,R-3,Ridge,39.74,-104.99,2026-12-01,,,,,,,,\n"
        "P4,Alpine Wireless,R-4,Ridge,39.74,-104.99,2026-12-01,,,2310,2305,,,,\n"
        "P5,Cedar Spectrum,R-5,Ridge,39.74,-104.99,2026-12-01,,,,,,,,\n"
    )
    report = run_import(PLANS, saved(text), actor=staff)
    assert [(each.row, each.column) for each in report.problems] == [
        (4, "plan"),
        (5, "upper_mhz"),
        (6, ""),
    ]
    assert not Plan.objects.exists()


def test_an_import_starts_no_reminders(saved, staff):
    make_holder()
    run_import(PLANS, saved(FILE), actor=staff)
    with on("2026-10-31"):
        sweep.run()
    assert not Message.objects.exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "Name one or more plans"),
        (("Nope",), "No plan is named Nope"),
        (("Ridge north",), "ambiguous: Alpine Wireless, Bayside Broadband"),
        (("--all",), r"Ridge north lacks .*peak EIRP\. Fill in: peak_eirp_w"),
    ],
)
def test_send_notices_refuses_plainly(run, alpine, bayside, arguments, message):
    make_plan(alpine), make_plan(bayside, peak_eirp_w=None)
    with pytest.raises(CommandError, match=message):
        run("send_notices", *arguments)
    run("send_notices", "Ridge north", "--licensee", "Alpine Wireless")
    assert Plan.objects.get(status="approved").licensee == alpine
