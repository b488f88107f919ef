"""Before an edit that would redetermine cases or send mail, the page says how many."""

from datetime import date

import pytest
from django.core.management import call_command
from django.urls import reverse

from complaints.models.cases import Complaint, Determination, Party, Step
from complaints.models.trust import Trust
from core.events import run_pending
from core.models import Event
from notifications.models import Letter, Message
from rulebook.phrases import spell_list
from stations.models.sites import Transmitter
from tests.support.cases import log_case
from tests.support.confirming import keys_in
from tests.support.costs import spend
from tests.support.people import api_of, client_of
from tests.support.stations import make_tower, make_transmitter

pytestmark = pytest.mark.django_db
WHY = {"reason": "Never built"}
OTHERS = " Any cases that you may not see are left out of these numbers."


@pytest.fixture
def cases(alpine, bayside):
    for licensee in (alpine, bayside):
        make_transmitter(licensee, f"MILL-{licensee.name[0]}", power={date(1999, 1, 1): 1000})
    logged = [log_case(alpine, email="") for _ in range(3)]
    run_pending()
    return logged


def removal(name):
    return reverse("transmitter-remove", args=[Transmitter.objects.get(name=name).pk])


def asked(page):
    assert page.status_code == 200
    return " ".join(question.text for question in page.context["form"].to_confirm)


def confirmed(page):
    return {"confirmed_question": keys_in(page)}


def named(cases):
    return spell_list(map(str, cases))


def totals():
    return [model.objects.count() for model in (Event, Determination, Letter, Message)]


@pytest.mark.django_db(transaction=True)
def test_the_numbers_are_those_that_saving_gives(cases, alpine, manager):
    spend(cases[0], "100", alpine)
    Complaint.objects.filter(pk=cases[2].pk).update(step=Step.CLOSED, closed_date=date(2000, 1, 1))
    client, url, before = client_of(manager), removal("MILL-A"), totals()
    page = client.post(url, WHY)
    assert asked(page) == (
        f"This edit redetermines {named(cases[:2])}, flags {cases[2]} for review, "
        f"adjusts the shares on {cases[0]} and sends 2 mails. "
        f"{alpine} loses its part in {named(cases[:2])}.{OTHERS}"
    )
    assert totals() == before
    assert client.post(url, WHY | confirmed(page)).status_code == 302
    assert Determination.objects.count() == before[1] + 2
    assert Complaint.objects.exclude(review_cause="").count() == 1
    assert Message.objects.count() == before[3] + 2


def test_another_edit_is_asked_about_anew(cases, manager):
    client, url = client_of(manager), removal("MILL-A")
    page = client.post(url, WHY)
    assert asked(client.post(url, {"reason": "Another"} | confirmed(page)))


def test_an_edit_that_touches_nothing_asks_nothing(cases, alpine, manager):
    make_transmitter(alpine, "FAR-A", make_tower("Far Hill", 45.0, -100.0))
    run_pending()
    assert client_of(manager).post(removal("FAR-A"), WHY).status_code == 302
    assert not Transmitter.objects.filter(name="FAR-A").exists()


def test_the_words_do_not_vary_with_hidden_cases(cases, alpine, cedar, manager):
    client, url = client_of(manager), removal("MILL-A")
    make_transmitter(cedar, "MILL-C")
    without = asked(client.post(url, WHY))
    log_case(cedar).parties.filter(licensee=alpine).update(disclosed=False)
    run_pending()
    assert asked(client.post(url, WHY)) == without
    Party.objects.filter(licensee=alpine).update(disclosed=False)
    assert client.post(url, WHY).status_code == 302


def test_a_party_counts_the_cases_that_it_would_leave(cases, neighbour):
    page = client_of(neighbour).post(removal("MILL-B"), WHY)
    assert asked(page) == (
        f"This edit redetermines {named(cases)} and sends 2 mails. "
        f"{neighbour.licensee} loses its part in {named(cases)}.{OTHERS}"
    )


def test_a_rehearsal_does_not_place_a_complainant(cases, alpine, bayside, neighbour):
    Trust.objects.create(receiver=alpine, licensee=bayside, granted=False, decided_by="Alpine")
    change = Transmitter.objects.get(name="MILL-B").power_changes.get()
    url, client = reverse("power-edit", args=[change.pk]), client_of(neighbour)
    form = {**client.get(url).context["form"].initial, **WHY}
    form = {name: value for name, value in form.items() if value is not None}
    words = {asked(client.post(url, form | {"watts": watts})) for watts in (1, 900, 1900)}
    [only] = words
    assert only.startswith("This tower gives you a part in 3 cases whose details you may not see.")


def test_an_agreement_is_asked_about(cases, alpine, bayside, manager):
    spend(cases[0], "100", alpine)
    run_pending()
    url = reverse("agreement-add", args=[Transmitter.objects.first().tower_id])
    form = {"effective_from": "1999-01-01", "method": "percentages"}
    form |= {f"percent_{alpine.pk}": 10, f"percent_{bayside.pk}": 90}
    page = client_of(manager).post(url, form)
    assert asked(page).startswith(f"This edit adjusts the shares on {cases[0]} and sends ")


def test_the_end_of_a_rule_is_asked_about(cases, administrator):
    form = {"ended_on": "1999-06-01", "source": "An order"}
    page = client_of(administrator).post(reverse("rule-end", args=["27-58"]), form)
    assert asked(page).startswith(f"This edit redetermines {named(cases)} and sends 2 mails.")


@pytest.mark.django_db(transaction=True)
def test_the_api_goes_ahead_with_a_warning(cases, manager):
    pk = Transmitter.objects.get(name="MILL-A").pk
    answer = api_of(manager).delete(f"/api/v1/transmitters/{pk}/", WHY)
    assert answer.status_code == 204
    assert f"This edit redetermines {named(cases)} and sends 2 mails." in answer["Warning"]


@pytest.mark.django_db(transaction=True)
def test_a_command_goes_ahead_with_a_note(cases, tmp_path, capsys):
    path = tmp_path / "more.csv"
    path.write_text(
        "transmitter,licensee,tower,latitude,longitude,service,effective_date,peak_eirp_w\n"
        "MILL-C,Cedar Spectrum,Mill Hill,39.1,-94.6,WCS,1999-02-01,1000\n"
    )
    call_command("import", "transmitters", str(path))
    assert (
        f"Note: This edit redetermines {named(cases)}. "
        f"Cedar Spectrum gains a part in {named(cases)}."
    ) in capsys.readouterr().err


def test_many_cases_are_counted(cases, alpine, manager):
    for _ in range(3):
        log_case(alpine, email="")
    words = asked(client_of(manager).post(removal("MILL-A"), WHY))
    assert words.startswith("This edit redetermines 6 cases and")
    assert f"{alpine} loses its part in 6 cases." in words


def test_a_determination_that_decides_the_same_asks_nothing(cases, alpine, manager):
    for name in ("MILL-A2", "MILL-A3"):
        make_transmitter(alpine, name, power={date(1999, 1, 1): 1000})
    before = Determination.objects.count()
    assert client_of(manager).post(removal("MILL-A2"), WHY).status_code == 302
    run_pending()
    assert Determination.objects.count() == before + len(cases)
