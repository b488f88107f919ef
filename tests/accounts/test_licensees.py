import pytest

from accounts import agenda, selectors
from accounts.access import can_maintain
from accounts.models import Licensee
from accounts.services import licensees
from core.models import Event
from core.selectors import site_settings
from tests.support.people import api_of, client_of, make_licensee, make_user


def url_of(licensee):
    return f"/api/v1/licensees/{licensee.pk}/"


def mail_goes_to(licensee):
    return [addressee.email for addressee in selectors.case_addressees(licensee.pk)]


def test_a_licensee_keeps_its_own_and_managers_keep_those_with_no_users(
    alpine, bayside, cedar, viewer, staff, manager, administrator, outsider
):
    expected = {
        viewer: [],
        staff: [alpine],
        manager: [alpine, bayside],
        outsider: [bayside, cedar],
        administrator: [alpine, bayside, cedar],
    }
    for user, kept in expected.items():
        assert [one for one in (alpine, bayside, cedar) if can_maintain(user, one)] == kept
        assert list(selectors.maintainable_licensees(user)) == kept


@pytest.mark.parametrize("page", ["edit/", "policy/", "remove/", "contacts/add/"])
def test_all_may_read_a_licensee_but_only_its_manager_edits(page, alpine, staff, manager, outsider):
    clients = [client_of(user) for user in (manager, staff, outsider)]
    url = alpine.get_absolute_url()
    assert [client.get(url).status_code for client in clients] == [200, 200, 200]
    assert [client.get(url + page).status_code for client in clients] == [200, 403, 403]


def test_a_manager_adds_a_neighbour(manager):
    form = {"name": " Delta   Radio ", "frn": "1234567", "services": ["FM", "WCS"]}
    client_of(manager).post("/licensees/add/", form)
    added = selectors.find_licensee("DELTA radio")
    assert (added.name, added.frn, added.services) == ("Delta Radio", "0001234567", ["WCS", "FM"])


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"name": "alpine  WIRELESS"}, "name"),
        ({"name": "Delta", "time_zone": "../etc"}, "time_zone"),
        ({"name": "Delta", "frn": "abc"}, "frn"),
        ({"name": "Delta", "services": ["AM"]}, "services"),
        ({"name": "Delta", "repair_target_days": 9999}, "repair_target_days"),
        ({"name": "ﷺ" * 100}, "name"),
    ],
)
def test_a_refusal_names_the_field(body, field, manager):
    answer = api_of(manager).post("/api/v1/licensees/", body)
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_adopting_the_policy_is_an_event_with_before_and_after(manager, alpine):
    form = {"voluntary_policy": "on", "response_target_days": 2, "repair_target_days": ""}
    client_of(manager).post(f"/licensees/{alpine.pk}/policy/", form)
    event = Event.objects.get(action="licensee.changed")
    assert event.before == {"voluntary_policy": False, "repair_target_days": 14}
    assert event.after == {"voluntary_policy": True, "repair_target_days": None}


def test_no_neighbour_binds_a_licensee_to_the_policy(manager, bayside):
    api, policy = api_of(manager), {"voluntary_policy": True}
    assert api.patch(url_of(bayside), {"phone": "555-0100"}).status_code == 200
    assert api.patch(url_of(bayside), policy).status_code == 403
    assert api.post("/api/v1/licensees/", {"name": "Delta", **policy}).status_code == 403
    assert not Licensee.objects.filter(**policy).exists()


def test_an_fm_licensee_sees_no_wcs_field(alpine):
    harbor = make_licensee("Harbor FM", services=["FM"])
    user = make_user(harbor, "manager")
    own = harbor.get_absolute_url()
    for url in (own, f"{own}policy/", f"{own}contacts/add/", alpine.get_absolute_url()):
        text = client_of(user).get(url).text.lower()
        assert "voluntary" not in text
        assert "coordinator" not in text
    assert api_of(user).patch(url_of(harbor), {"voluntary_policy": True}).status_code == 400


def test_the_second_of_two_editors_is_told_and_keeps_what_they_typed(manager, alpine):
    client, url = client_of(manager), f"/licensees/{alpine.pk}/edit/"
    client.post(url, {"name": alpine.name, "phone": "555-0100", "version": 1})
    page = client.post(url, {"name": alpine.name, "phone": "555-0199", "version": 1}).text
    assert "changed this while you were editing" in page
    assert "555-0199" in page
    assert api_of(manager).patch(url_of(alpine), {"phone": "1", "version": 1}).status_code == 409


def test_case_mail_goes_to_contacts_then_managers_then_staff(alpine, viewer, staff, manager):
    assert mail_goes_to(alpine) == ["desk@alpine.example"]
    alpine.contacts.update(gets_case_mail=False)
    assert mail_goes_to(alpine) == [manager.email]
    manager.is_active = False
    manager.save()
    assert mail_goes_to(alpine) == [staff.email]


def test_no_neighbour_diverts_the_mail_of_a_licensee_with_users(manager, bayside, neighbour):
    api, url = api_of(manager), f"/api/v1/licensee-contacts/{bayside.contacts.get().pk}/"
    mine = {"licensee": bayside.pk, "name": "Me", "email": manager.email}
    answers = [api.post("/api/v1/licensee-contacts/", mine), api.patch(url, mine), api.delete(url)]
    assert {answer.status_code for answer in answers} == {403}


def test_a_neighbours_entry_waits_for_confirmation_once_there_are_users(manager, bayside):
    contact = bayside.contacts.get()
    licensees.change_contact(actor=manager, contact=contact, email="guess@bayside.example")
    assert mail_goes_to(bayside) == ["guess@bayside.example"]
    owner = make_user(bayside, "manager")
    assert mail_goes_to(bayside) == [owner.email]
    (line,) = agenda.needs_attention(owner)
    form = {"name": contact.name, "email": "guess@bayside.example", "gets_case_mail": "on"}
    client_of(owner).post(line.url, form)
    assert (mail_goes_to(bayside), agenda.needs_attention(owner)) == ([form["email"]], [])


def test_a_new_coordinator_replaces_the_old(manager, alpine):
    for name in ("Ana", "Zed"):
        licensees.add_contact(actor=manager, licensee=alpine, name=name, is_coordinator=True)
    assert selectors.coordinator(alpine.pk).name == "Zed"


def test_a_mistaken_licensee_can_be_removed_but_not_one_in_use(manager, alpine, bayside):
    assert client_of(manager).post(f"/licensees/{bayside.pk}/remove/").url == "/licensees/"
    assert "while it has users" in api_of(manager).delete(url_of(alpine)).text


def test_a_station_teaches_its_service_and_first_time_zone(
    staff, alpine, django_assert_num_queries
):
    licensees.note_station(actor=staff, licensee=alpine, service="FM", time_zone="America/Denver")
    licensees.note_station(actor=staff, licensee=alpine, service="WCS", time_zone="Pacific/Guam")
    with django_assert_num_queries(0):
        licensees.note_station(actor=staff, licensee=alpine, service="FM", time_zone="UTC")
    alpine.refresh_from_db()
    assert (alpine.services, alpine.time_zone) == (["WCS", "FM"], "America/Denver")


def test_the_list_is_filtered_by_name_and_service(viewer):
    harbor = make_licensee("Peña Radio", services=["FM"])
    for query in ("q=PEÑA ra", "service=FM"):
        assert client_of(viewer).get(f"/licensees/?{query}").context["page"].rows == [harbor]


def test_settings_are_the_administrators_and_changes_are_on_record(manager, administrator):
    form = {"online_maps": "on", "border_km": 120, "newcomer_days": 45, "version": 1}
    assert client_of(manager).post("/settings/", form).status_code == 403
    assert api_of(manager).patch("/api/v1/settings/site/", {"border_km": 1}).status_code == 403
    client_of(administrator).post("/settings/", form)
    event = Event.objects.get(action="settings.changed")
    assert event.before == {"online_maps": False, "newcomer_days": 30}
    api_of(administrator).patch("/api/v1/settings/site/", {"border_km": 80})
    assert (site_settings().border_km, site_settings().newcomer_days) == (80, 45)
