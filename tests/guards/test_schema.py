"""Schemathesis over the whole schema, in this process, against the world's records."""

import io
import re

import pytest
import schemathesis
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from core.api.document import document
from tests.guards import addresses
from tests.guards.doors import DOORS
from tests.guards.effort import EFFORT
from tests.guards.visits import watching

pytestmark = pytest.mark.django_db
CHECKS = [not_a_server_error, status_code_conformance, response_schema_conformance]
ENDPOINTS = {
    (door.name, door.method): door
    for door in reversed(DOORS)
    if door.name.startswith("api:") and door.name not in ("api:schema", "api:api-root")
}


@pytest.fixture(scope="module")
def api():
    loaded = schemathesis.openapi.from_dict(document())
    loaded.app = get_wsgi_application()
    # As Django's test client does: these would close the connection that holds the world.
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield loaded
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_the_schema_is_valid_and_has_no_warnings():
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=io.StringIO())


def test_the_schema_has_every_endpoint():
    paths = document()["paths"]
    described = {(n, m.upper()) for n, path in addresses.operations().items() for m in paths[path]}
    assert described == ENDPOINTS.keys()


@pytest.mark.parametrize("door", ENDPOINTS.values(), ids=str)
def test_generated_requests_get_the_answers_that_the_schema_describes(api, world, door):
    person, path = door.insider, addresses.operations()[door.name]
    operation = api[path][door.method]
    # Ids at random would all be refused at the door, so requests name real records.
    address = dict(zip(re.findall(r"\{(\w+)\}", path), door.args(world, person), strict=True))
    references = {
        name: value
        for name, value in (door.data(world, person) or {}).items()
        if "'@" in repr(door.body[name])
    }
    cases = operation.as_strategy(path_parameters=address)
    if operation.query or operation.body:
        cases |= operation.as_strategy(GenerationMode.NEGATIVE, path_parameters=address)

    @settings(
        max_examples=4 * EFFORT,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(cases)
    def check(case):
        if isinstance(case.body, dict):
            case.body |= {name: references[name] for name in references.keys() & case.body.keys()}
        with watching():
            response = case.call(headers={"Authorization": f"Token {world.secrets[person]}"})
        case.validate_response(response, checks=CHECKS)

    check()
