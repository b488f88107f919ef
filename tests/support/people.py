"""Three licensees and their people. Alpine is "us"; Cedar is the outsider."""

import pytest
from django.test import Client
from rest_framework.test import APIClient

from accounts.models import Contact, Licensee, User
from core.text import name_key

PASSWORD = "correct horse battery"


def make_licensee(name, **fields):
    licensee = Licensee.objects.create(name=name, name_key=name_key(name), **fields)
    Contact.objects.create(
        licensee=licensee, name="Interference desk", email=f"desk@{domain_of(licensee)}"
    )
    return licensee


def domain_of(licensee):
    return f"{licensee.name.split()[0].lower()}.example"


def make_user(licensee, role, *, mailbox=None, **fields):
    mailbox = mailbox or role
    user = User(
        email=f"{mailbox}@{domain_of(licensee)}",
        name=f"{licensee.name.split()[0]} {mailbox}",
        licensee=licensee,
        role=role,
        **{"wants_digest": False, **fields},
    )
    user.set_password(PASSWORD)
    user.save()
    return user


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


def try_password(client, email, password=PASSWORD, **others):
    return client.post("/sign-in/", {"username": email, "password": password, **others})


def is_signed_in(client):
    return client.get("/profile/").status_code == 200


def api_of(user):
    client = APIClient()
    client.force_authenticate(user)
    return client


@pytest.fixture
def alpine(db):
    return make_licensee("Alpine Wireless")


@pytest.fixture
def bayside(db):
    return make_licensee("Bayside Broadband")


@pytest.fixture
def cedar(db):
    return make_licensee("Cedar Spectrum")


@pytest.fixture
def viewer(alpine):
    return make_user(alpine, "viewer")


@pytest.fixture
def staff(alpine):
    return make_user(alpine, "staff")


@pytest.fixture
def manager(alpine):
    return make_user(alpine, "manager")


@pytest.fixture
def administrator(alpine):
    return make_user(alpine, "manager", mailbox="admin", is_admin=True)


@pytest.fixture
def neighbour(bayside):
    return make_user(bayside, "manager")


@pytest.fixture
def outsider(cedar):
    return make_user(cedar, "manager")
