import pytest
from django.test import Client
from rest_framework.test import APIClient

from accounts.models import User
from accounts.services import people, tokens
from core.models import Event
from notifications.models import Message
from tests.support.people import PASSWORD, api_of, client_of, is_signed_in, make_user
from tests.support.smtp import links_in, text_of

NEWCOMER = {"email": "Sam@alpine.example", "name": "Sam Ortiz", "role": "staff"}
CHOSEN = {"password": PASSWORD, "again": PASSWORD}


def holder_of(secret):
    return APIClient(headers={"Authorization": f"Token {secret}"})


def test_an_invitation_is_mailed_and_its_link_is_kept_from_the_manager(manager, smtp_server):
    page = client_of(manager).post("/people/invite/", NEWCOMER, follow=True)
    assert page.context["shown_once"] is None
    (mail,) = smtp_server.deliver()
    assert "Alpine manager has invited you" in text_of(mail)
    newcomer = Client()
    newcomer.post(links_in(mail)[0], CHOSEN)
    assert newcomer.get("/api/v1/users/me/").json()["email"] == "sam@alpine.example"


def test_with_no_mail_server_the_manager_is_shown_the_link_once(manager, client):
    inviter = client_of(manager)
    page = inviter.post("/people/invite/", NEWCOMER, follow=True)
    (url,) = page.context["shown_once"]["secrets"]
    assert url in page.text
    assert url not in inviter.get(page.request["PATH_INFO"]).text
    client.post(url, CHOSEN)
    assert is_signed_in(client)
    assert not Message.objects.exists()


def test_an_address_has_one_account_whatever_its_case(manager, staff):
    answer = api_of(manager).post("/api/v1/users/", {"email": staff.email.upper()})
    assert answer.json() == {"email": ["That address already has an account."]}


def test_a_manager_invites_neither_an_administrator_nor_for_another_licensee(manager, bayside):
    for reach in ({"is_admin": True}, {"licensee": bayside.pk}):
        assert api_of(manager).post("/api/v1/users/", NEWCOMER | reach).status_code == 403
    client_of(manager).post(
        "/people/invite/", NEWCOMER | {"is_admin": "on", "licensee": bayside.pk}
    )
    invited = User.objects.get(name="Sam Ortiz")
    assert (invited.is_admin, invited.licensee) == (False, manager.licensee)


def test_an_administrator_invites_for_any_licensee(administrator, bayside):
    client_of(administrator).post("/people/invite/", NEWCOMER | {"licensee": bayside.pk})
    assert bayside.users.get().name == "Sam Ortiz"


@pytest.mark.parametrize("page", ["edit", "password", "withdraw"])
def test_an_accounts_pages_are_for_its_managers(page, viewer, staff, manager, outsider):
    url = f"/people/{viewer.pk}/{page}/"
    users = (viewer, staff, manager, outsider)
    assert [client_of(user).get(url).status_code for user in users] == [403, 404, 200, 404]


def test_the_list_is_for_managers_and_holds_their_licensee_alone(staff, manager, outsider):
    assert client_of(staff).get("/people/").status_code == 403
    assert set(client_of(manager).get("/people/").context["page"].rows) == {staff, manager}
    export = b"".join(client_of(outsider).get("/people/?export=csv").streaming_content)
    assert b"cedar.example" in export
    assert b"alpine.example" not in export


def test_a_manager_has_no_hold_on_an_administrator(manager, administrator, smtp_server):
    api, url = api_of(manager), f"/api/v1/users/{administrator.pk}/"
    answers = [
        api.patch(url, {"is_active": False}),
        api.patch(url, {"is_admin": False}),
        api.post(f"{url}password-link/"),
        api.delete(url),
    ]
    assert {answer.status_code for answer in answers} == {403}


@pytest.mark.parametrize("change", [{"email": "mine@elsewhere.example"}, {"is_admin": True}])
def test_a_manager_neither_redirects_nor_raises_an_account(change, manager, staff):
    for user in (staff, manager):
        assert api_of(manager).patch(f"/api/v1/users/{user.pk}/", change).status_code == 403


def test_a_profile_changes_no_access(viewer, bayside):
    asked = {"name": "Vi", "role": "manager", "is_admin": True, "licensee": bayside.pk}
    profile = api_of(viewer).patch("/api/v1/users/me/", asked).json()
    assert [profile[name] for name in asked] == ["Vi", "viewer", False, viewer.licensee_id]


def test_only_an_administrator_is_handed_a_link_to_an_account_in_use(staff, manager, administrator):
    url = f"/api/v1/users/{staff.pk}/password-link/"
    assert api_of(manager).post(url).status_code == 403
    assert "/link/reset/" in api_of(administrator).post(url).json()["link"]


def test_a_link_that_a_manager_holds_dies_when_the_account_is_raised(
    manager, administrator, client
):
    invited, url = people.invite(actor=manager, licensee=manager.licensee, **NEWCOMER)
    people.change_user(actor=administrator, user=invited, is_admin=True)
    assert client.post(url, CHOSEN).status_code == 410


def test_an_account_read_from_the_api_can_be_sent_back(manager, staff):
    api, url = api_of(manager), f"/api/v1/users/{staff.pk}/"
    assert api.patch(url, api.get(url).json() | {"role": "viewer"}).json()["role"] == "viewer"


def test_nobody_takes_away_their_own_access(administrator):
    answer = api_of(administrator).patch(f"/api/v1/users/{administrator.pk}/", {"is_admin": False})
    assert answer.json() == {"is_admin": ["You cannot change your own access. Ask a colleague."]}


def test_a_change_of_role_is_on_record(manager, staff):
    form = {"name": staff.name, "role": "viewer", "is_active": "on"}
    client_of(manager).post(f"/people/{staff.pk}/edit/", form)
    event = Event.objects.get(action="user.changed")
    assert (event.actor_id, event.before, event.after) == (
        manager.pk,
        {"role": "staff"},
        {"role": "viewer"},
    )


def test_deactivation_ends_sessions_and_tokens_for_good(manager, staff):
    session, (_, secret) = client_of(staff), tokens.add_token(actor=staff, user=staff, name="Job")
    people.change_user(actor=manager, user=staff, is_active=False)
    people.change_user(actor=manager, user=staff, is_active=True)
    assert not is_signed_in(session)
    assert holder_of(secret).get("/api/v1/licensees/").status_code == 401


def test_an_invitation_can_be_withdrawn_but_an_account_in_use_stays(manager, staff, client):
    invited, url = people.invite(actor=manager, licensee=manager.licensee, **NEWCOMER)
    assert client_of(manager).post(f"/people/{invited.pk}/withdraw/").url == "/people/"
    assert client.get(url).status_code == 410
    assert api_of(manager).delete(f"/api/v1/users/{staff.pk}/").status_code == 400


def test_a_token_is_shown_once_works_and_is_revoked_by_its_owner_alone(staff, manager):
    client = client_of(staff)
    page = client.post("/profile/tokens/add/", {"name": "Nightly job"}, follow=True)
    (secret,) = page.context["shown_once"]["secrets"]
    assert secret not in client.get("/profile/").text
    assert holder_of(secret).get("/api/v1/users/me/").json()["id"] == staff.pk
    revoke = f"/profile/tokens/{staff.tokens.get().pk}/revoke/"
    assert client_of(manager).post(revoke).status_code == 404
    client.post(revoke)
    assert holder_of(secret).get("/api/v1/users/me/").status_code == 401


def test_tokens_and_the_password_can_be_changed_through_the_api(staff):
    made = api_of(staff).post("/api/v1/tokens/", {"name": "Job"}).json()
    api = holder_of(made["token"])
    assert "token" not in api.get("/api/v1/tokens/").json()["results"][0]
    change = {"current_password": PASSWORD, "password": "a quite new phrase"}
    answers = [api.post("/api/v1/users/me/password/", change).status_code for _ in range(2)]
    assert answers == [204, 400]
    assert api.delete(f"/api/v1/tokens/{made['id']}/").status_code == 204


@pytest.mark.parametrize("secret", ["\xff\xfe", "a\0b", "0" * 64, "a b"])
def test_a_malformed_token_is_refused(db, secret):
    assert holder_of(secret).get("/api/v1/licensees/").status_code == 401


@pytest.mark.parametrize("url", ["/people/", "/api/v1/users/"])
def test_a_longer_list_takes_no_more_queries(url, manager, django_assert_max_num_queries):
    for number in range(10):
        make_user(manager.licensee, "staff", mailbox=f"user{number}")
    client = client_of(manager)
    with django_assert_max_num_queries(3):
        assert client.get(url).status_code == 200


def test_a_link_that_a_manager_holds_dies_with_the_managers_access(manager, administrator, client):
    _, url = people.invite(actor=manager, licensee=manager.licensee, **NEWCOMER)
    people.change_user(actor=administrator, user=manager, is_active=False)
    assert client.post(url, CHOSEN).status_code == 410
