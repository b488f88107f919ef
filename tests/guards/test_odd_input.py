"""Odd ids, query strings and bodies are refused or ignored, and are never a server error.

The test client raises what a view raises. TEST_EFFORT=10 tries ten times as many mixtures.
"""

import json
import random
from contextlib import suppress
from urllib.parse import urlencode

import pytest
from django.urls import NoReverseMatch

from core.api.document import document
from tests.guards import addresses
from tests.guards.doors import DOORS
from tests.guards.effort import EFFORT
from tests.guards.visits import undone

pytestmark = pytest.mark.django_db
ODD_IDS = ["0", "9" * 18, "9" * 40, "\x00", "²"]
ODD_TEXT = [
    *("\x00", "9" * 40, "-1", "²", "1e308", "nan", "0001-01-01", "9999-12-31", "\"'%_*\\ OR ("),
    *("", "0", "9" * 5000, "1e-320", "2147483648", "1900-01-01", "2099-12-31", "٣", "\x1b\u2028"),
]
ODD_JSON = [*ODD_TEXT, None, True, 10**40, -(10**40), 1e308, 1.5, [], [[]], {"a": {}}, "\ud800"]
# Read straight from the query string by some view, and so in no form or schema.
UNDECLARED = ["page", "cursor", "export", "of", "box", "across", "plan", "tower", "transmitter"]
UNDECLARED += ["licensee", "service", "rule", "holder", "next"]
WRITES = [door for door in DOORS if door.method != "GET" and not door.prepare]


@pytest.mark.parametrize("door", [door for door in DOORS if door.on], ids=str)
def test_an_odd_id_finds_nothing(visitor, world, door):
    person = door.insider
    args = door.args(world, person)
    for place in range(len(args)):
        for odd in ODD_IDS:
            with suppress(NoReverseMatch):
                url = door.url(world, person, [*args[:place], odd, *args[place + 1 :]])
                answer = visitor.ask(person, door.method, url, door.data(world, person))
                assert answer.status == 404, url


def is_a_list(door):
    return not door.on or door.name.endswith(("history", "statement-detail", "-add"))


@pytest.mark.parametrize("door", [door for door in addresses.READS if is_a_list(door)], ids=str)
def test_an_odd_query_string_is_no_server_error(visitor, world, door):
    person, chance = door.insider, random.Random(str(door))
    path = door.url(world, person).partition("?")[0]
    declared = addresses.parameters_of(visitor, door, person)
    names = declared if "api:" in door.name else [*declared, *UNDECLARED]
    # All at once reaches every parser. One at a time gets past the others' refusals.
    queries = [dict.fromkeys(names, odd) for odd in ODD_TEXT[:2]]
    queries += some([{name: odd} for name in names for odd in ODD_TEXT], chance)
    for query in queries:
        answer = visitor.ask(person, "GET", f"{path}?{urlencode(query)}")
        assert answer.status < 500 or door.name == "healthz", query
        assert not answer.changed, query


@pytest.mark.parametrize("door", WRITES, ids=str)
def test_an_odd_body_is_no_server_error_and_saves_all_or_nothing(visitor, world, door):
    person, chance = door.insider, random.Random(str(door))
    url, is_json = door.url(world, person), "api:" in door.name and "file" not in door.body
    names = sorted({*door.body, *fields_of(visitor, door)})
    odd_values = ODD_JSON if is_json else ODD_TEXT
    changes = [dict.fromkeys(names, odd) for odd in ODD_TEXT[:2]]
    changes += some([{name: odd} for name in names for odd in odd_values], chance)
    for change in changes if names else ():
        body = door.data(world, person) | change
        options = {"content_type": "application/json"} if is_json else {}
        answer = visitor.ask(
            person, door.method, url, json.dumps(body) if is_json else body, **options
        )
        assert answer.status < 500, change
        assert answer.status < 400 or not answer.changed, change


def fields_of(visitor, door):
    if "api:" not in door.name:
        return addresses.parameters_of(visitor, door, door.insider)
    described = document()["paths"][addresses.operations()[door.name]][door.method.lower()]
    bodies = described.get("requestBody", {}).get("content", {}).values()
    names = {body["schema"]["$ref"].rpartition("/")[2] for body in bodies}
    shapes = document()["components"]["schemas"]
    return [field for name in names for field in shapes[name].get("properties", ())]


def some(choices, chance):
    return chance.sample(choices, min(len(choices), 3 * EFFORT))


def takes_a_body(door):
    path = addresses.operations().get(door.name)
    return path and "requestBody" in document()["paths"][path][door.method.lower()]


@pytest.mark.parametrize("door", list(filter(takes_a_body, WRITES)), ids=str)
def test_the_api_refuses_a_field_that_it_does_not_know(visitor, world, door):
    person = door.insider
    with undone():
        if door.prepare:
            door.prepare(world, person)
        body = door.data(world, person) | {"no_such_name": "1"}
        answer = visitor.ask(person, door.method, door.url(world, person), body)
    assert (answer.status, answer.changed) == (400, set())
    assert b"There is no such field" in answer.content
