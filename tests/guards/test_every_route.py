"""Every route and method, as each kind of person, against the table in `doors`."""

from collections import defaultdict

import pytest
from django.urls import URLResolver, get_resolver

from core.models import Event
from tests.guards.contents import words_of
from tests.guards.doors import DOORS
from tests.guards.doors.kinds import PEOPLE, PUBLIC
from tests.guards.texts import MAY_READ, markers_in
from tests.guards.visits import undone

pytestmark = pytest.mark.django_db
METHODS = {"GET", "POST", "PUT", "PATCH", "DELETE"}
LISTED = defaultdict(set)
for each in DOORS:
    LISTED[each.name].add(each.method)


def routes(patterns=None, namespace=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{pattern.namespace}:" if pattern.namespace else ""
            yield from routes(pattern.url_patterns, namespace + inner)
        else:
            yield f"{namespace}{pattern.name}", pattern.callback


def knock(visitor, door, person, method=None):
    with undone():
        if door.prepare:
            door.prepare(visitor.world, person)
        url = door.url(visitor.world, person)
        body = None if method == "GET" else door.data(visitor.world, person)
        return visitor.ask(person, method or door.method, url, body)


def test_every_route_is_in_the_table_once_by_its_own_name():
    assert sorted(name for name, _ in routes()) == sorted(LISTED)


def test_every_method_that_a_view_declares_is_in_the_table():
    for name, view in routes():
        if view_class := getattr(view, "cls", getattr(view, "view_class", None)):
            actions = getattr(view, "actions", None) or dir(view_class)
            declared = {one.upper() for one in actions if one in view_class.http_method_names}
            assert declared & METHODS == LISTED[name], name


@pytest.mark.parametrize("door", DOORS, ids=str)
def test_only_those_in_the_table_get_in_and_only_they_change_anything(visitor, door):
    answers = {person: knock(visitor, door, person) for person in PEOPLE}

    assert {person: answer.verdict for person, answer in answers.items()} == door.access
    for person, answer in answers.items():
        if door.saves and answer.verdict == "yes":
            assert answer.changed, f"Nothing was saved for the {person}."
            assert (Event._meta.db_table in answer.changed) != bool(door.unaudited)
        else:
            assert not answer.changed, person
    if door.access is not PUBLIC:
        for person in ("anonymous", "outsider", "partner"):
            assert markers_in(words_of(answers[person])) <= MAY_READ[person], person


@pytest.mark.parametrize("door", {door.name: door for door in DOORS}.values(), ids=str)
def test_a_method_that_is_not_in_the_table_changes_nothing(visitor, door):
    """A function declares no methods, so each is tried, by someone whom the route lets in."""
    for method in METHODS - LISTED[door.name]:
        answer = knock(visitor, door, door.insider, method)
        assert not answer.changed, method
        assert answer.status == 405 or not door.name.startswith("api:"), method
