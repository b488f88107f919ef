import re

import pytest

from core.api.warning_header import header
from rfdocket.urls import router
from tests.support.people import api_of
from tests.support.stations import make_tower

ONE = r'299 - "(?:[ !#-\[\]-~]|\\["\\])*"'


def test_a_misspelled_filter_is_answered_with_its_near_miss(staff):
    answer = api_of(staff).get("/api/v1/complaints/?outcom=owed")
    assert answer.status_code == 200
    assert answer["Warning"] == (
        "299 - \"The parameter 'outcom' is not known here, and was ignored. Did you mean outcome?\""
    )


@pytest.mark.parametrize(
    "query",
    [
        "complaints/?outcome=owed&state=open&page_size=5&format=json&q=x",
        "rules/?page=1",
    ],
)
def test_known_parameters_bring_no_warning(staff, query):
    answer = api_of(staff).get(f"/api/v1/{query}")
    assert (answer.status_code, answer.get("Warning")) == (200, None)


def test_every_list_warns_of_an_unknown_parameter(administrator):
    api = api_of(administrator)
    lists = {prefix for prefix, views, _ in router.registry if hasattr(views, "list")}
    answers = {name: api.get(f"/api/v1/{name}/?nonsense=1") for name in lists}
    warned = {name for name, answer in answers.items() if "nonsense" in answer.get("Warning", "")}
    assert warned == {name for name, answer in answers.items() if answer.status_code == 200}
    assert len(warned) > 30


def test_a_body_sent_to_a_route_that_takes_none_is_pointed_out(administrator):
    tower = make_tower("Spare Hill")
    answer = api_of(administrator).delete(f"/api/v1/towers/{tower.pk}/", {"force": True})
    assert answer.status_code == 204
    assert "The field 'force' is not known here" in answer["Warning"]


def test_a_read_only_field_is_pointed_out_unless_the_whole_record_is_sent_back(administrator):
    api, url = api_of(administrator), f"/api/v1/users/{administrator.pk}/"
    assert "'last_login' is read-only" in api.patch(url, {"last_login": None})["Warning"]
    answer = api.patch(url, api.get(url).json())
    assert (answer.status_code, answer.get("Warning")) == (200, None)


def test_typed_text_cannot_leave_its_quotes(staff):
    names = {'a"\r\nSet-Cookie: x=1\\': 1, "小明\x00": 1}
    warning = api_of(staff).get("/api/v1/towers/", names)["Warning"]
    assert re.fullmatch(f"{ONE}, {ONE}", warning)
    assert r"\\u5c0f\\u660e" in warning


def test_many_warnings_fit_a_proxy():
    value = header([f"{'é' * 900} {number}" for number in range(500)])
    assert len(value) < 2100
    assert re.fullmatch(rf'({ONE}, )+299 - "And 49\d more."', value)
