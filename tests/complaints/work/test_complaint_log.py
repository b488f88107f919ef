import csv
from datetime import date
from decimal import Decimal
from io import StringIO

from django.db import connection
from django.test.utils import CaptureQueriesContext

from complaints.selectors.complaint_log import complaint_log, log_request
from complaints.services.imported_costs import record_imported_costs
from complaints.services.work import activities, closing, shutdown
from tests.support.cases import log_case
from tests.support.people import api_of, client_of
from tests.support.plans import pdf_text
from tests.support.stations import make_tower, make_transmitter, point_near
from tests.support.work import fail_remedies, fix


def references(actor, transmitter, *period):
    return [row.reference for row in complaint_log(actor, log_request(transmitter, *period))]


def get_log(user, transmitter, **query):
    return client_of(user).get("/cases/log/", {"transmitter": transmitter.pk, **query})


def rows_of(response):
    return list(csv.DictReader(StringIO(response.getvalue().decode("utf-8-sig"))))


def test_each_complaint_goes_in_the_log_of_the_station_that_it_concerns(alpine, staff, transmitter):
    far = make_transmitter(alpine, "FAR", make_tower("Far Hill", *point_near(transmitter, 9000)))
    for reference, metres in [("inside", 200), ("outside", 900), ("far", 8900)]:
        latitude, longitude = point_near(transmitter, metres)
        log_case(alpine, reference=reference, latitude=latitude, longitude=longitude)
    assert references(staff, transmitter) == ["inside", "outside"]
    assert references(staff, far) == ["far"]


def test_the_period_includes_both_its_ends(alpine, staff, transmitter):
    for day in (4, 3, 2, 1):
        log_case(alpine, reference=str(day), received_date=date(1999, 7, day))
    assert references(staff, transmitter, date(1999, 7, 2), date(1999, 7, 3)) == ["2", "3"]
    page = get_log(staff, transmitter, first="1999-07-03", last="1999-07-02")
    assert "ends before it begins" in page.text


def test_a_row_says_what_was_done_in_order_on_the_page_and_in_each_file(staff, case, transmitter):
    work = {"actor": staff, "case": case}
    mistake = activities.record_activity(**work, kind="call", on=date(1999, 7, 1))
    activities.strike_activity(actor=staff, activity=mistake, reason="Another case.")
    activities.record_activity(**work, kind="visit", text="Saw it.", on=date(1999, 7, 6))
    activities.record_activity(**work, kind="call", on=date(1999, 7, 2))
    fix(staff, case, on=date(1999, 7, 8))
    closing.close_case(**work, kind="resolved", reason="No word since.", on=date(1999, 8, 1))

    [row] = rows_of(get_log(staff, transmitter, export="csv"))
    assert row["actions"].splitlines() == [
        "1999-07-02: Spoke with the complainant",
        "1999-07-06: Site visit. Saw it.",
        "1999-07-08: Filter (worked)",
        "1999-07-08: Believed fixed. Filter: it seemed to work.",
        "1999-08-01: Closed. No word since.",
    ]
    assert (row["first_contact_date"], row["distance_m"]) == ("1999-07-02", "200")
    assert (row["determination"], row["status"]) == ("Owed under 27.58", "Closed: resolved")
    assert "Site visit. Saw it." in get_log(staff, transmitter).text
    assert "1 received, 0 still open" in pdf_text(get_log(staff, transmitter, export="pdf"))
    assert rows_of(
        api_of(staff).get("/api/v1/complaints/log/", {"transmitter": transmitter.pk})
    ) == [row]


def test_an_imported_cost_shows_that_a_remedy_was_made(staff, case, transmitter):
    for amount in (Decimal(80), Decimal(85)):  # the second voids the first
        record_imported_costs(staff, [(case, amount)])
    [row] = rows_of(get_log(staff, transmitter, export="csv"))
    assert row["actions"] == "1999-07-01: A remedy was paid for (day not recorded)"


def test_a_stop_is_in_the_log(staff, case, transmitter):
    shutdown.record_stop(actor=staff, shutdown=fail_remedies(staff, case))
    assert "MILL-A stopped operating" in get_log(staff, transmitter).text


def test_personal_details_can_be_left_out(staff, case, transmitter):
    activities.record_activity(actor=staff, case=case, kind="call", text="Household 1 is cross.")
    content = get_log(staff, transmitter, export="csv", anonymous="on").getvalue().decode()
    assert "Spoke with the complainant" in content
    assert "Household" not in content


def test_a_name_that_looks_like_a_formula_stays_text(alpine, staff, transmitter):
    log_case(alpine, complainant="=1+1")
    [row] = rows_of(get_log(staff, transmitter, export="csv"))
    assert row["complainant"] == "'=1+1"


def test_the_log_of_a_public_station_holds_no_other_licensees_cases(outsider, case, transmitter):
    assert rows_of(get_log(outsider, transmitter, export="csv")) == []
    assert "No complaint about this station" in pdf_text(
        get_log(outsider, transmitter, export="pdf")
    )


def test_more_cases_take_no_more_queries(alpine, staff, transmitter):
    counts = []
    for more in (1, 5):
        for _ in range(more):
            fail_remedies(staff, log_case(alpine))
        with CaptureQueriesContext(connection) as queries:
            references(staff, transmitter)
        counts.append(len(queries))
    assert counts[0] == counts[1]
