from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.contrib.sessions.models import Session
from django.core.management import CommandError, call_command

from accounts import sweep
from accounts.models import Licensee, User
from notifications.models import Message
from tests.support.people import PASSWORD, client_of, is_signed_in

CHOSEN = {"password": PASSWORD, "again": PASSWORD}


def adduser(email, licensee, *more):
    call_command("adduser", email, "--licensee", licensee, "--role", "staff", *more)


def test_adduser_prints_a_working_link_and_sends_nothing(alpine, capsys, client, smtp_server):
    adduser("sam@alpine.example", "alpine wireless", "--admin")
    client.post(capsys.readouterr().out.strip(), CHOSEN)
    user = User.objects.get()
    assert (user.licensee, user.role, user.is_admin) == (alpine, "staff", True)
    assert is_signed_in(client)
    assert not Message.objects.exists()


def test_adduser_adds_a_new_licensee_and_points_out_a_near_miss(alpine, capsys):
    adduser("sam@alpine.example", "Alpine Wireles")
    assert "“Alpine Wireless” was already on file" in capsys.readouterr().err


def test_a_refused_adduser_saves_nothing(db):
    with pytest.raises(CommandError, match="email: Enter a valid"):
        adduser("not an address", "Delta")
    assert not Licensee.objects.exists()


def test_token_prints_a_lasting_token_alone_on_a_line(staff, capsys, client):
    call_command("token", staff.email.upper())
    (secret,) = capsys.readouterr().out.splitlines()
    with time_machine.travel(datetime.now(UTC) + timedelta(days=900)):
        answer = client.get("/api/v1/users/me/", headers={"Authorization": f"Token {secret}"})
    assert answer.json()["email"] == staff.email


@pytest.mark.parametrize("command", ["token", "reset_password"])
def test_an_unknown_user_is_named(db, command):
    with pytest.raises(CommandError, match="No user has the address who@alpine"):
        call_command(command, "who@alpine.example")


def test_reset_password_lets_a_lone_administrator_back_in(administrator, capsys, client):
    call_command("reset_password", administrator.email, "--two-step")
    client.post(capsys.readouterr().out.strip(), CHOSEN)
    assert is_signed_in(client)


def test_the_sweep_drops_expired_sessions_only(staff):
    with time_machine.travel(datetime.now(UTC) - timedelta(days=30)):
        client_of(staff)
    fresh = client_of(staff)
    sweep.run()
    assert (Session.objects.count(), is_signed_in(fresh)) == (1, True)
