from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from complaints.models.trust import Trust
from complaints.selectors.trust import sees_details
from complaints.services import decisions
from complaints.services.agreements import add_agreement
from core.access import COMMAND_LINE
from core.events import run_pending
from notifications.models import Message
from plans.models.plans import Plan
from stations.models.sites import Tower, Transmitter
from stations.services.towers import correct_tower
from stations.services.transmitters import add_transmitter
from tests.support.cases import fresh, log_case, parts_in
from tests.support.costs import spend
from tests.support.merging import history, merge, shares, text_of
from tests.support.people import api_of, client_of
from tests.support.plans import make_plan
from tests.support.stations import make_tower, make_transmitter
from tests.support.work import withdraw

PLACE = {"latitude": 39.1, "longitude": -94.6}


@pytest.fixture
def hill(db):
    return make_tower()


@pytest.fixture
def double(db):
    return make_tower("Water Tank")


@pytest.mark.parametrize("is_closed", [False, True])
def test_tower_mates_come_to_share(alpine, bayside, administrator, hill, double, is_closed):
    make_transmitter(alpine, tower=hill)
    make_transmitter(bayside, "TANK-B", double, power={"1997-01-01": 1000})
    case = log_case(alpine)
    spend(case, "300", alpine)
    if is_closed:
        withdraw(administrator, case)
    assert shares(case) == {"Alpine Wireless": "300.00"}
    before = history()

    report = merge(administrator, double, hill)

    assert shares(case) == {"Alpine Wireless": "150.00", "Bayside Broadband": "150.00"}
    assert parts_in(case)["Bayside"] == ("responsible", False)
    assert fresh(case).review_cause == ""
    assert report["cases"][0]["after"]["decision"] == "Owed: Alpine Wireless and Bayside Broadband"
    assert before < history()


def test_an_overruling_and_its_agreement_stand(alpine, bayside, cedar, administrator, hill, double):
    for licensee in (alpine, bayside, cedar):
        make_transmitter(licensee, licensee.name, double)
    terms = {"method": "percentages", "percentages": {alpine: Decimal(20), bayside: Decimal(80)}}
    add_agreement(actor=COMMAND_LINE, tower=double, effective_from=date(1999, 1, 1), **terms)
    case, payers = log_case(alpine), [alpine, bayside]
    decisions.overrule(
        actor=administrator, case=case, outcome="owed", licensees=payers, reason="No"
    )
    spend(case, "100", alpine)

    merge(administrator, double, hill)

    spend(fresh(case), "100", alpine)
    assert shares(case) == {"Alpine Wireless": "40.00", "Bayside Broadband": "160.00"}
    assert fresh(case).determination.overruled_by
    assert fresh(case).review_cause == ""


def test_a_tower_that_others_use_takes_an_administrator(
    alpine, bayside, manager, viewer, hill, double
):
    merge(viewer, double, hill, 403)
    make_transmitter(alpine, tower=double)
    make_transmitter(bayside, "MILL-B", hill)
    merge(manager, double, hill, 403)
    merge(manager, hill, double, 403)


@pytest.mark.parametrize("has_secrets", [False, True])
def test_no_answer_varies_with_a_rivals_secrets(
    alpine, neighbour, staff, hill, double, has_secrets
):
    make_transmitter(alpine, tower=double)
    if has_secrets:
        rival = neighbour.licensee
        make_transmitter(rival, "SECRET", double, power={}, latitude=39.1089)
        make_transmitter(rival, "LATER", double, power={"2027-01-01": 1000})
        later = {"transmitter_name": "LATER", "start_date": date(2027, 3, 1), **PLACE}
        plan = make_plan(rival, tower_name="Mill Hill", **later)
        assert plan.kind == "move"

    report = merge(staff, double, hill)

    assert report == {"id": hill.pk, "moves": ["1 transmitter"], "notes": [], "cases": []}
    if has_secrets:
        assert Plan.objects.get().kind == "move"
        assert Transmitter.objects.get(name="SECRET").tower == hill


def test_it_never_clears_a_plan(alpine, staff, hill, double):
    make_transmitter(alpine, tower=double)
    later = {"transmitter_name": "MILL-A", "start_date": date(2027, 3, 1), **PLACE}
    make_plan(alpine, tower_name="Mill Hill", **later)
    assert "Ridge north would then wait for less" in str(merge(staff, double, hill, 400))
    assert Transmitter.objects.get().tower == double


def test_two_structures_are_not_merged(staff):
    one, other = make_tower(asr_number="1000001"), make_tower("Tank", asr_number="1000002")
    assert "two structures" in merge(staff, one, other, 400)["into"][0]
    assert "km from" in merge(staff, make_tower("Far", 39.2), one, 400)["into"][0]


def test_its_page_name_and_number_lead_on(alpine, staff, hill, tmp_path):
    double, client, api = make_tower("1000001"), client_of(staff), api_of(staff)
    tank = make_tower("Water Tank")
    merge(staff, tank, double)
    merge(staff, double, hill)

    assert (hill.asr_number, double.asr_number) == ("1000001", "")
    assert client.get(tank.get_absolute_url()).url == hill.get_absolute_url()
    assert "Merged into this tower: ASR 1000001" in text_of(client.get(hill.get_absolute_url()))
    assert [row["id"] for row in api.get("/api/v1/towers/").json()["results"]] == [hill.pk]
    assert api.delete(f"/api/v1/towers/{tank.pk}/").status_code == 403
    assert api.post("/api/v1/transmitters/", {"name": "X", "tower": tank.pk}).status_code == 400

    (path := tmp_path / "transmitters.csv").write_text(
        "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w\n"
        "Alpine Wireless,A,water tank,39.1,-94.6,1999-03-15,1000\n"
        "Alpine Wireless,B,ASR 1000001,39.1,-94.6,1999-03-15,1000\n"
    )
    call_command("import", "transmitters", path)
    run_pending()
    assert (hill.transmitters.count(), Tower.objects.count()) == (2, 3)
    before = history()
    call_command("import", "transmitters", path)
    assert history() == before

    path.write_text(
        "licensee,plan,transmitter,tower,latitude,longitude,start_date,peak_eirp_w\n"
        "Alpine Wireless,More,A,Water Tank,39.1,-94.6,2027-03-15,2000\n"
    )
    call_command("import", "plans", path)
    assert (Plan.objects.get().tower, Plan.objects.get().kind) == (hill, "rise")


def test_it_never_widens_trust(alpine, bayside, cedar, neighbour, administrator, hill, double):
    """Bayside's own edit of the duplicate tower ended the trust, and would drop out of sight."""
    first_day = {"effective_date": date(1999, 3, 15), "watts": 1000, "historic": True}
    beside = {"latitude": 39.1001, "longitude": -94.6}
    add_transmitter(
        actor=COMMAND_LINE, licensee=bayside, name="TANK-B", tower=double, **beside, **first_day
    )
    correct_tower(actor=neighbour, tower=double, latitude=39.1002)
    make_transmitter(cedar, "MILL-C", hill, power={"1997-01-01": 1000})
    case = log_case(alpine, complainant="Zq Name")
    assert not sees_details(bayside.pk, case)
    earlier = list(Message.objects.values_list("pk", flat=True))

    merge(administrator, double, hill)

    assert not sees_details(bayside.pk, case)
    assert Trust.objects.get().granted is False
    (revised,) = Message.objects.filter(to="desk@bayside.example").exclude(pk__in=earlier)
    assert "Zq Name" not in revised.body
