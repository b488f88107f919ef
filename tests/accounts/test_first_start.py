import pytest
from django.test import Client

from accounts.models import Licensee, User
from accounts.services.first_start import first_start_url
from tests.support.people import PASSWORD

pytestmark = pytest.mark.django_db
DETAILS = {
    "licensee": "Harbor FM",
    "service": "FM",
    "time_zone": "America/New_York",
    "name": "Pat Lee",
    "email": "Pat@Harbor.example",
    "password": PASSWORD,
    "again": PASSWORD,
}


def test_the_link_makes_the_first_administrator_and_signs_them_in(client):
    assert client.post(first_start_url(), DETAILS).status_code == 302
    user = User.objects.get()
    assert (user.email, user.role, user.is_admin) == ("pat@harbor.example", "manager", True)
    assert (user.licensee.services, user.zone.key) == (["FM"], "America/New_York")
    assert client.get("/settings/").status_code == 200


def test_the_link_works_once_and_no_other_is_printed(client):
    url = first_start_url()
    client.post(url, DETAILS)
    assert Client().post(url, {**DETAILS, "email": "late@harbor.example"}).status_code == 410
    assert (User.objects.count(), first_start_url()) == (1, "")


def test_a_restart_prints_the_same_link():
    assert first_start_url() == first_start_url()


def test_the_link_dies_when_an_administrator_is_made_another_way(client, request):
    url = first_start_url()
    request.getfixturevalue("administrator")
    assert client.post(url, DETAILS).status_code == 410


def test_a_weak_password_saves_nothing_and_leaves_the_link_alive(client):
    url = first_start_url()
    page = client.post(url, {**DETAILS, "password": "short", "again": "short"})
    assert "too short" in page.context["form"].errors["password"][0]
    assert not Licensee.objects.exists()
    assert client.post(url, DETAILS).status_code == 302


def test_a_licensee_that_was_imported_first_is_used(client, alpine):
    client.post(first_start_url(), {**DETAILS, "licensee": "ALPINE wireless", "service": "WCS"})
    assert User.objects.get().licensee == alpine


def test_the_sign_in_page_points_to_the_link_without_showing_it(client):
    first_start_url()
    page = client.get("/sign-in/").text
    assert "no administrator yet" in page
    assert "/link/" not in page
