from datetime import date

import pytest
from django.utils.html import escape

from core.events import run_pending
from core.models import Event, RuleEnd
from core.selectors import rule_end_dates
from rulebook.registry import all_texts
from tests.support.cases import fresh, log_case
from tests.support.confirming import post_and_confirm
from tests.support.people import api_of, client_of
from tests.support.stations import make_transmitter

END = {"ended_on": "2026-02-10", "source": "An <b>invented</b> order"}


def test_the_page_lists_every_rule_and_says_once_that_it_gives_no_advice(viewer):
    page = client_of(viewer).get("/rules/?all").text
    for text in all_texts():
        assert escape(text.edition) in page
        assert all(escape(reading.text) in page for reading in text.readings)
    assert page.count("no legal advice") == 1
    assert "/end/" not in page


def test_an_administrator_records_changes_and_removes_an_end_date(administrator):
    client = client_of(administrator)
    page = client.post("/rules/27-58-e/end/", END, follow=True).text
    assert "No longer applies from Feb 10, 2026." in page
    assert escape(END["source"]) in page
    client.post("/rules/27-58-e/end/", END | {"ended_on": "3/1/2026"})
    assert rule_end_dates() == {"27.58(e)": date(2026, 3, 1)}
    client.post("/rules/27-58-e/end/remove/")
    assert rule_end_dates() == {}
    assert Event.objects.filter(action="rule.ended", topic="rule:27.58(e)").count() == 3
    assert "Removed the end date" in client.get("/rules/27-58-e/end/").text


def test_a_rule_cannot_end_before_it_began(administrator):
    answer = client_of(administrator).post("/rules/73-318/end/", END | {"ended_on": "1985-01-01"})
    assert "Give a day after Jan 1, 1985" in answer.text
    assert not RuleEnd.objects.exists()


@pytest.mark.parametrize("who", ["viewer", "manager", "outsider"])
def test_nobody_else_can_touch_an_end_date(request, who):
    user = request.getfixturevalue(who)
    answers = [
        client_of(user).post("/rules/27-58/end/", END),
        client_of(user).post("/rules/27-58/end/remove/"),
        api_of(user).put("/api/v1/rules/27-58/end/", END),
        api_of(user).delete("/api/v1/rules/27-58/end/"),
    ]
    assert [answer.status_code for answer in answers] == [403] * 4


def test_the_api_lists_the_rules_and_takes_an_end_date(administrator):
    api = api_of(administrator)
    listed = api.get("/api/v1/rules/").json()["results"]
    assert [rule["citation"] for rule in listed] == [text.citation for text in all_texts()]
    assert api.put("/api/v1/rules/27-58/end/", END).json()["end"] == END
    assert api.delete("/api/v1/rules/27-58/end/").status_code == 204
    assert api.get("/api/v1/rules/27-58/").json()["end"] is None
    assert api.get("/api/v1/rules/99-1/").status_code == 404


def test_an_end_date_changes_later_cases_and_leaves_earlier_findings(administrator, alpine):
    make_transmitter(alpine)
    earlier, later = (log_case(alpine, received_date=date(1999, 7, day)) for day in (1, 2))
    post_and_confirm(
        client_of(administrator), "/rules/27-58/end/", END | {"ended_on": "1999-07-02"}
    )
    run_pending()
    assert (fresh(earlier).outcome, earlier.determinations.count()) == ("owed", 1)
    assert "recorded as ended from Jul 2, 1999" in fresh(later).determination.headline
