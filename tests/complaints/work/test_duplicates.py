import pytest
from django.db import connection

from complaints.selectors.duplicates import likely_duplicates
from tests.support.cases import log_case

DORA = {
    "complainant": "Dora Peña",
    "email": "dora@example.org",
    "phone": "(816) 555-0142",
    "address": "12 N Orchard Road, Riverside",
}


@pytest.mark.parametrize(
    ("typed", "reasons"),
    [
        ({"complainant": "PENA, Dora J."}, ("same name",)),
        ({"email": " Dora@Example.org"}, ("same e-mail",)),
        ({"phone": "+1 816.555.0142"}, ("same phone",)),
        ({"address": "12 n. orchard rd"}, ("same street address",)),
        ({"latitude": 39.101981, "longitude": -94.6}, ("20 m away",)),
        ({"complainant": "Dora"}, None),
        ({"complainant": "Dora Penalty"}, None),
        ({"email": "dora@example.com"}, None),
        ({"phone": "816"}, None),
        ({"address": "120 N Orchard Road"}, None),
        ({"address": "Orchard Road"}, None),
        ({"latitude": 39.1025, "longitude": -94.6}, None),
        ({"complainant": '" OR * --', "email": "*@*.*"}, None),
        ({}, None),
    ],
)
def test_what_makes_a_likely_duplicate(alpine, staff, transmitter, typed, reasons):
    case = log_case(alpine, **DORA)
    found = [(each.case, each.reasons) for each in likely_duplicates(staff, **typed)]
    assert found == ([(case, reasons)] if reasons else [])


def test_it_suggests_only_cases_that_the_user_may_see(alpine, outsider, administrator, transmitter):
    log_case(alpine, **DORA)
    assert likely_duplicates(outsider, **DORA) == []
    assert len(likely_duplicates(administrator, **DORA)) == 1


def test_the_best_few_come_first_in_a_fixed_number_of_queries(
    alpine, staff, transmitter, django_assert_num_queries
):
    best = log_case(alpine, **DORA)
    for _ in range(6):
        log_case(alpine, complainant=DORA["complainant"])
    # Two are about trust. On PostgreSQL each of the four searches asks its index first.
    with django_assert_num_queries(7 if connection.vendor == "sqlite" else 11):
        found = likely_duplicates(staff, **DORA)
    assert (len(found), found[0].case) == (5, best)
