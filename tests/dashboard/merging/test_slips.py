"""A hurried clerk merges the wrong case, or works on one that has been merged."""

import pytest
from django.urls import reverse

from tests.support.cases import fresh, log_case
from tests.support.costs import spend
from tests.support.merging import case_on_mill_hill, confirmation, merge, text_of
from tests.support.people import api_of, client_of

STRANGER = {
    "complainant": "Omar Reyes",
    "email": "omar@example.org",
    "address": "9 Elm Street",
    "latitude": 39.11,
}


@pytest.fixture
def case(alpine, bayside):
    return case_on_mill_hill(alpine, bayside)


def merging(case, into):
    return f"/cases/{case.pk}/merge/", {"into": into.reference, "reason": "Called twice."}


def test_strangers_take_a_confirmation_of_their_own(case, alpine, staff):
    stranger, client = log_case(alpine, **STRANGER), client_of(staff)
    url, form = merging(stranger, case)
    preview = client.post(url, form)
    assert f"Name Omar Reyes {case.complainant} Address 9 Elm Street" in text_of(preview)
    assert "m apart." in text_of(preview)
    assert "look like two different complainants" in text_of(preview)

    form |= confirmation(preview)
    assert "Nothing was merged" in text_of(client.post(url, form))
    assert fresh(stranger).merged_into is None
    client.post(url, form | {"despite_doubt": "on"})
    assert fresh(stranger).merged_into == case


@pytest.mark.parametrize(("facts", "warns"), [(STRANGER, True), ({}, False)])
def test_the_api_warns_of_strangers(case, alpine, staff, facts, warns):
    url = f"/api/v1/complaints/{log_case(alpine, **facts).pk}/merge/"
    answer = api_of(staff).post(url, {"into": case.pk, "reason": "One."}, format="json")
    assert answer.status_code == 200
    assert ("two different complainants" in answer.get("Warning", "")) == warns


@pytest.mark.parametrize("prefix", ["", "#", "rf ", "RF"])
def test_the_number_needs_no_prefix(case, alpine, staff, prefix):
    url, form = merging(log_case(alpine), case)
    preview = client_of(staff).post(url, form | {"into": prefix + case.reference[3:]})
    assert preview.context["into"] == case
    assert "despite_doubt" not in preview.text


def test_shares_that_only_move_ask_nobody_to_accept(case, alpine, staff):
    spend(again := log_case(alpine), "100", alpine)
    words = text_of(client_of(staff).post(*merging(again, case)))
    assert "Nobody's balance on these cases changes." in words
    assert "is asked to accept" not in words


def test_shares_that_change_do(three_ways, twin, redbud, administrator):
    form = {"into": redbud.pk, "reason": "One company."}
    preview = client_of(administrator).post(f"/licensees/{twin.pk}/merge/", form)
    assert "is asked to accept" in text_of(preview)


def test_a_covered_case_is_called_covered(case, alpine, staff):
    again = log_case(alpine)
    again.determinations.update(outcome="not_owed", duties=[[alpine.pk, alpine.name, "covering"]])
    words = text_of(client_of(staff).post(*merging(again, case)))
    assert f"Not owed, but covered: {alpine}" in words


def test_a_stale_form_leads_on_and_hands_back_what_was_typed(case, alpine, staff):
    merge(staff, again := log_case(alpine), case)
    form = {"kind": "filter", "result": "pending", "text": "Fitted <b>two</b> traps"}
    page = client_of(staff).post(reverse("remedy-add", args=[again.pk]), form)
    assert page.status_code == 403
    assert f'href="{case.get_absolute_url()}" target="_blank">Go on with {case}' in page.text
    assert "Fitted &lt;b&gt;two&lt;/b&gt; traps" in page.text


def test_a_survivor_that_the_reader_cannot_see_is_not_named(case, alpine, staff, neighbour):
    merge(staff, case, far := log_case(alpine, latitude=38.1))
    page = client_of(neighbour).get(reverse("remedy-add", args=[case.pk]))
    assert page.status_code == 403
    assert f"{case} was merged" in page.text
    assert far.reference not in page.text
