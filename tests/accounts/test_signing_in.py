from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from accounts.models import User
from accounts.rates import client_address
from notifications.models import Message
from tests.support.people import PASSWORD, client_of, is_signed_in, try_password
from tests.support.smtp import links_in

NEW = {"password": "a quite new phrase", "again": "a quite new phrase"}


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(datetime(2026, 7, 1, 12, tzinfo=UTC)) as traveller:
        yield traveller


def test_an_address_signs_in_whatever_its_case(client, staff):
    try_password(client, " STAFF@Alpine.example ")
    assert is_signed_in(client)


def test_signing_in_returns_to_our_own_pages_only(client, staff):
    assert try_password(client, staff.email, next="/licensees/").url == "/licensees/"
    assert try_password(client, staff.email, next="https://elsewhere.example/").url == "/"


def test_unknown_deactivated_and_mistyped_get_the_same_answer(client, staff, viewer):
    User.objects.filter(pk=viewer.pk).update(is_active=False)
    tries = [("who@alpine.example", PASSWORD), (viewer.email, PASSWORD), (staff.email, "wrong")]
    answers = {try_password(client, *one).context["form"].non_field_errors()[0] for one in tries}
    assert answers == {"That e-mail address and password do not match."}


def test_signing_out_takes_a_post(staff):
    client = client_of(staff)
    assert client.get("/sign-out/").status_code == 405
    client.post("/sign-out/")
    assert not is_signed_in(client)


def test_five_wrong_passwords_lock_the_account_out_for_15_minutes(client, staff, clock):
    for spelling in (str.upper, str.title, str.lower, str.upper, str.title):
        try_password(client, spelling(staff.email), "wrong")
    clock.shift(timedelta(minutes=14))
    refusal = try_password(client, staff.email)
    assert (refusal.status_code, is_signed_in(client)) == (429, False)
    assert "Sign-in is paused" in refusal.text
    clock.shift(timedelta(minutes=2))
    assert try_password(client, staff.email).status_code == 302


def test_a_lock_out_spares_colleagues_and_the_same_user_elsewhere(client, staff, viewer):
    for _ in range(5):
        try_password(client, staff.email, "wrong")
    assert try_password(Client(), viewer.email).status_code == 302
    assert try_password(Client(REMOTE_ADDR="192.0.2.9"), staff.email).status_code == 302


def test_behind_a_proxy_the_lock_out_follows_the_client_not_its_claims(staff, settings):
    settings.RFDOCKET_PROXIES = 1

    def through_proxy(chain):
        return Client(headers={"X-Forwarded-For": chain})

    for claim in range(6):
        answer = try_password(through_proxy(f"198.51.100.{claim}, 192.0.2.1"), staff.email, "wrong")
    assert answer.status_code == 429
    assert try_password(through_proxy("192.0.2.2"), staff.email).status_code == 302


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "", "127.0.0.1"),
        (1, "nonsense", "127.0.0.1"),
        (1, "192.0.2.1:4711", "192.0.2.1"),
        (1, "::ffff:192.0.2.1", "192.0.2.1"),
        (1, "[2001:db8::7]:4711", "2001:db8::"),
        (2, "198.51.100.1, 192.0.2.1, 10.0.0.1", "192.0.2.1"),
        (2, "192.0.2.1", "127.0.0.1"),
    ],
)
def test_the_client_is_whom_our_outermost_proxy_saw(rf, settings, proxies, forwarded, address):
    settings.RFDOCKET_PROXIES = proxies
    assert client_address(rf.get("/", headers={"X-Forwarded-For": forwarded})) == address


def test_one_password_cannot_be_tried_on_account_after_account(client, staff):
    for number in range(50):
        try_password(client, f"user{number}@alpine.example")
    assert try_password(client, staff.email).status_code == 429


def test_a_reset_link_sets_the_password_once_and_ends_other_sessions(client, staff, smtp_server):
    elsewhere = client_of(staff)
    client.post("/sign-in/forgotten/", {"email": staff.email})
    (mail,) = smtp_server.deliver()
    (url,) = links_in(mail)
    assert client.get(url).status_code == 200
    client.post(url, NEW)
    assert (is_signed_in(client), is_signed_in(elsewhere)) == (True, False)
    assert Client().get(url).status_code == 410
    assert try_password(Client(), staff.email, NEW["password"]).status_code == 302


def test_a_reset_ends_a_lock_out(client, staff, smtp_server):
    for _ in range(5):
        try_password(client, staff.email, "wrong")
    client.post("/sign-in/forgotten/", {"email": staff.email})
    client.post(links_in(smtp_server.deliver()[0])[0], NEW)
    assert try_password(Client(), staff.email, NEW["password"]).status_code == 302


def test_a_reset_link_lasts_four_hours(client, staff, smtp_server, clock):
    client.post("/sign-in/forgotten/", {"email": staff.email})
    (url,) = links_in(smtp_server.deliver()[0])
    clock.shift(timedelta(hours=4, minutes=1))
    assert "has expired" in client.get(url).text


def test_not_even_an_administrator_can_read_a_reset_mail(client, staff, administrator, smtp_server):
    client.post("/sign-in/forgotten/", {"email": staff.email})
    (url,) = links_in(smtp_server.deliver()[0])
    page = client_of(administrator).get(Message.objects.get().get_absolute_url())
    assert page.status_code == 200
    assert url.split("/")[-2] not in page.text


def test_a_reset_tells_nothing_of_who_has_an_account_and_cannot_flood(client, staff, smtp_server):
    addresses = ["who@alpine.example"] + [staff.email] * 5
    answers = {client.post("/sign-in/forgotten/", {"email": email}).url for email in addresses}
    assert answers == {"/sign-in/"}
    assert len(smtp_server.deliver()) == 3


def test_with_no_mail_server_the_reset_page_says_what_to_do(client, staff):
    assert "reset-password" in client.post("/sign-in/forgotten/", {"email": staff.email}).text
    assert not Message.objects.exists()


def test_changing_the_password_needs_the_old_one_and_keeps_this_session(staff):
    here, elsewhere = client_of(staff), client_of(staff)
    refused = here.post("/profile/password/", {"current_password": "wrong", **NEW})
    assert list(refused.context["form"].errors) == ["current_password"]
    here.post("/profile/password/", {"current_password": PASSWORD, **NEW})
    assert (is_signed_in(here), is_signed_in(elsewhere)) == (True, False)


def test_the_old_password_cannot_be_guessed_from_an_open_session(staff):
    client = client_of(staff)
    for guess in ["wrong"] * 10 + [PASSWORD]:
        page = client.post("/profile/password/", {"current_password": guess, **NEW})
    assert "too many tries" in page.text


def test_pages_show_the_users_own_time_at_no_cost_in_queries(staff, django_assert_num_queries):
    staff.licensee.time_zone = "America/Denver"
    staff.licensee.save()
    client = client_of(staff)
    with django_assert_num_queries(2):  # the session and the user
        client.get("/profile/password/")
    assert "6:00" in client.get(staff.get_absolute_url()).text
    client.post("/profile/", {"time_zone": "America/New_York"})
    assert "8:00" in client.get(staff.get_absolute_url()).text
    assert timezone.get_current_timezone_name() == "UTC"
