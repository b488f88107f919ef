"""An unlikely year or power, and a fact that the rule ignores."""

import re
from datetime import date

import pytest
from django.urls import reverse

from core.access import COMMAND_LINE
from core.tables import run_import
from stations.imports.transmitters import KINDS
from stations.models.sites import PowerChange, Transmitter
from tests.support.browser import sign_in
from tests.support.cases import RECEIVER, import_cases, log_case
from tests.support.costs import shared_case, spend
from tests.support.people import api_of, client_of
from tests.support.stations import make_transmitter

FACTS = {"complainant": "Pat", "description": "Snow.", **RECEIVER}


def warning_of(user, path, body, method="post"):
    answer = getattr(api_of(user), method)(f"/api/v1/{path}", body)
    assert answer.status_code in (200, 201), answer.json()
    return answer.get("Warning", "")


@pytest.mark.parametrize(
    ("service", "day", "watts", "doubt"),
    [
        ("WCS", "1999-03-15", 10_000_000, "far above the limit in 27.50(a)"),
        ("FM", "2020-03-15", 5_000_000, "unusually high for FM"),
        ("700MHz", "2020-03-15", 1_000_000, "unusually high for 700 MHz"),
        ("WCS", "1962-03-15", 1000, "unusually early"),
        ("FM", "1926-03-15", 1000, "unusually early"),
        ("FM", "2062-03-15", 1000, "years ahead"),
        ("WCS", "1999-03-15", 30_000, ""),
        ("FM", "1948-03-15", 320_000, ""),
        ("FM", "2029-03-15", 1000, ""),
    ],
)
def test_a_power_change(alpine, staff, service, day, watts, doubt):
    transmitter = make_transmitter(alpine, service=service, power={})
    body = {"transmitter": transmitter.pk, "effective_date": day, "watts": watts, "reason": "x"}
    warning = warning_of(staff, "power-changes/", body)
    assert doubt in warning
    assert bool(warning) == bool(doubt)


def test_a_value_on_file_is_not_questioned_again(alpine, staff):
    make_transmitter(alpine, power={"1999-03-15": 10_000_000})
    path = f"power-changes/{PowerChange.objects.get().pk}/"
    assert warning_of(staff, path, {"effective_date": "1999-03-16"}, "patch") == ""
    assert "early" in warning_of(staff, path, {"effective_date": "1929-03-16"}, "patch")


def test_the_page_asks_once_about_both_and_then_saves(page, site, staff):
    sign_in(page, site, staff)
    page.goto(f"{site}{reverse('transmitter-add')}?service=WCS")
    typed = {"name": "BIG", "tower": "Mill Hill", "latitude": "39.1", "longitude": "-94.6"}
    for name, value in (typed | {"effective_date": "1926-03-15"}).items():
        page.locator(f"main [name={name}]").fill(value)
    page.locator("[name=power], [name=watts]").fill("10000 kW")
    page.locator("[name=historic]").check()
    page.locator("main button.primary").click()
    asked = page.get_by_role("alert").inner_text()
    assert ("10,000,000 W" in asked, "1926" in asked) == (True, True)
    assert not Transmitter.objects.exists()
    page.get_by_role("button", name="Confirm and save").click()
    page.get_by_role("heading", name="BIG").wait_for()
    assert PowerChange.objects.get().watts == 10_000_000


@pytest.mark.parametrize(
    ("facts", "doubt"),
    [
        ({"received_date": "1926-07-01"}, "The day of receipt, Jul 1, 1926"),
        ({"installed_date": "1927-05-01"}, "The day of installation"),
        ({"exclusion": "booster"}, "27.58 has no exclusion 'booster'"),
        ({"rule": "73.318", "installed_date": "1997-05-01"}, "does not ask for installed_date"),
        ({"latitude": None, "longitude": None, "uncertainty_m": 30}, "has no position"),
        ({"received_date": "1999-07-01", "installed_date": "1985-05-01"}, ""),
        ({"rule": "73.318", "received_date": "1986-07-01", "exclusion": "booster"}, ""),
    ],
)
def test_a_complaint_when_logged_and_when_corrected(alpine, staff, facts, doubt):
    case = log_case(alpine, installed_date=None)
    for warning in (
        warning_of(staff, "complaints/", FACTS | facts),
        warning_of(staff, f"complaints/{case.pk}/", facts, "patch"),
    ):
        assert doubt in warning
        assert bool(warning) == bool(doubt)


def test_the_intake_page_saves_on_confirmation(staff):
    client, sent = client_of(staff), FACTS | {"received_date": "1926-07-01"}
    assert "Nothing is saved yet" not in client.get(reverse("complaint-add")).text
    page = client.post(reverse("complaint-add"), sent)
    keys = re.findall(r'name="confirmed_question" value="(\w+)"', page.text)
    assert "unusually early" in page.text
    saved = client.post(reverse("complaint-add"), sent | {"confirmed_question": keys})
    assert saved.status_code == 302


@pytest.mark.parametrize("day", ["0226-07-09", "1926-07-09", "2062-07-09"])
def test_work_outside_the_life_of_the_case_is_refused(alpine, staff, day):
    body = {"complaint": log_case(alpine).pk, "kind": "call", "on": day}
    assert list(api_of(staff).post("/api/v1/activities/", body).json()) == ["on"]


@pytest.mark.parametrize(("day", "is_odd"), [("1926-07-09", True), ("1999-06-09", False)])
def test_money(alpine, bayside, manager, day, is_odd):
    case = shared_case(alpine, bayside)
    spend(case, "100", alpine)
    tower = Transmitter.objects.first().tower_id
    bodies = {
        "costs/": {
            "complaint": case.pk,
            "description": "Filter",
            "amount": 9,
            "spent_on": day,
            "paid_by": alpine.pk,
        },
        "payments/": {"payer": bayside.pk, "payee": alpine.pk, "amount": 9, "paid_on": day},
        "sharing-agreements/": {"tower": tower, "method": "equal", "effective_from": day},
    }
    warnings = [warning_of(manager, path, body) for path, body in bodies.items()]
    assert ["Check its year" in warning for warning in warnings] == [is_odd] * 3


def test_an_unknown_field_in_a_nested_row_is_pointed_out(alpine, bayside, manager):
    shared_case(alpine, bayside)
    rows = [{"licensee": one.pk, "percent": 50, "percnt": 70} for one in (alpine, bayside)]
    body = {"tower": Transmitter.objects.first().tower_id, "effective_from": "1999-01-01"}
    body |= {"method": "percentages", "percentages": rows}
    assert "Did you mean percent?" in warning_of(manager, "sharing-agreements/", body)


def test_imports_go_ahead_with_a_note(db, tmp_path):
    stations, cases = tmp_path / "stations.csv", tmp_path / "cases.csv"
    stations.write_text(
        "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w\n"
        "Alpine,A,Mill,39.1,-94.6,1999-03-15,1000\nAlpine,B,Mill,39.1,-94.6,2062-03-15,10000000\n"
    )
    cases.write_text("licensee,complainant,received_date\nAlpine,Pat,1926-07-01\n")

    def doubts(report):
        return [note.partition(":")[0] for note in report.warnings if "Check" in note]

    assert doubts(run_import(KINDS[0], stations, actor=COMMAND_LINE)) == ["Row 3", "Row 3"]
    assert PowerChange.objects.filter(effective_date=date(2062, 3, 15)).exists()
    assert doubts(run_import(KINDS[0], stations, actor=COMMAND_LINE)) == []
    assert doubts(import_cases(cases)) == ["Row 2"]
