from base64 import b32decode
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.test import Client
from django_otp.oath import totp

from accounts.services import passwords, second_factor
from core.access import COMMAND_LINE
from tests.support.people import PASSWORD, api_of, client_of, is_signed_in, try_password

CONFIRMED = {"current_password": PASSWORD}


@dataclass
class Phone:
    key: str
    recovery: list

    @property
    def code(self):
        return f"{totp(b32decode(self.key)):06}"


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(datetime(2026, 7, 1, 12, tzinfo=UTC), tick=False) as traveller:
        yield traveller


@pytest.fixture
def phone(staff, clock):
    client = client_of(staff)
    phone = Phone(client.get("/profile/two-step/on/").context["key"], [])
    page = client.post("/profile/two-step/on/", {"code": phone.code, **CONFIRMED}, follow=True)
    phone.recovery = page.context["shown_once"]["secrets"]
    staff.refresh_from_db()
    clock.shift(timedelta(minutes=2))
    return phone


def sign_in(user, code):
    client = Client()
    try_password(client, user.email)
    client.post("/sign-in/code/", {"code": code})
    return is_signed_in(client)


def test_it_is_off_until_a_code_from_the_app_is_shown(staff):
    client = client_of(staff)
    client.post("/profile/two-step/on/", {"code": "abc", **CONFIRMED})
    assert not second_factor.is_on(staff)
    assert try_password(Client(), staff.email).url == "/"


def test_the_password_alone_opens_neither_pages_nor_api(client, staff, phone):
    assert try_password(client, staff.email, next="/licensees/").url == "/sign-in/code/"
    assert not is_signed_in(client)
    assert client.get("/api/v1/licensees/").status_code == 401
    assert client.post("/sign-in/code/", {"code": phone.code}).url == "/licensees/"
    assert is_signed_in(client)


def test_a_code_alone_opens_nothing(client, phone):
    assert client.post("/sign-in/code/", {"code": phone.code}).url == "/sign-in/"


def test_a_code_works_once(staff, phone):
    assert [sign_in(staff, phone.code), sign_in(staff, phone.code)] == [True, False]


def test_a_recovery_code_works_once_in_any_case(staff, phone):
    code = phone.recovery[0]
    assert [sign_in(staff, code.upper()), sign_in(staff, code)] == [True, False]
    assert second_factor.recovery_codes_left(staff) == 9


def test_new_recovery_codes_end_the_old(staff, phone):
    client_of(staff).post("/profile/two-step/codes/", CONFIRMED)
    assert not sign_in(staff, phone.recovery[0])


def test_wrong_codes_make_even_the_right_one_wait(staff, phone, clock):
    for _ in range(6):
        clock.shift(timedelta(minutes=1))
        sign_in(staff, "1")
    clock.shift(timedelta(seconds=20))
    assert not sign_in(staff, phone.code)
    clock.shift(timedelta(seconds=20))
    assert sign_in(staff, phone.code)


def test_the_code_must_follow_the_password_within_ten_minutes(client, staff, phone, clock):
    try_password(client, staff.email)
    clock.shift(timedelta(minutes=11))
    assert client.post("/sign-in/code/", {"code": phone.code}).url == "/sign-in/"


def test_a_password_reset_does_not_skip_the_code(client, staff, phone):
    url = passwords.send_password_link(actor=COMMAND_LINE, user=staff)
    answer = client.post(url, {"password": "a quite new phrase", "again": "a quite new phrase"})
    assert (answer.url, is_signed_in(client)) == ("/sign-in/code/", False)


def test_turning_it_on_ends_other_sessions(staff, request):
    earlier = client_of(staff)
    request.getfixturevalue("phone")
    assert not is_signed_in(earlier)


def test_turning_it_off_needs_the_password(staff, phone):
    client = client_of(staff)
    client.post("/profile/two-step/off/", {"current_password": "wrong"})
    assert second_factor.is_on(staff)
    client.post("/profile/two-step/off/", CONFIRMED)
    assert (second_factor.is_on(staff), is_signed_in(client)) == (False, True)


def test_only_an_administrator_resets_it(staff, phone, manager, outsider, administrator):
    url = f"/api/v1/users/{staff.pk}/reset-second-factor/"
    people = (staff, manager, outsider, administrator)
    assert [api_of(user).post(url).status_code for user in people] == [403, 403, 404, 204]
    assert try_password(Client(), staff.email).url == "/"


def test_a_secret_survives_a_reload_but_not_being_abandoned(staff, clock):
    first = second_factor.enrolment(staff)
    assert second_factor.enrolment(staff) == first
    clock.shift(timedelta(hours=2))
    assert second_factor.enrolment(staff) != first
