from datetime import UTC, date, datetime

import pytest

from accounts.services.people import change_user
from core.access import COMMAND_LINE
from core.tables import run_import
from rulebook.geography.reach import Reach
from stations.imports.areas import MARKETS, SERVICE_AREAS, ULS
from stations.models.areas import AreaHolder, ServiceArea
from stations.selectors.provenance import (
    DataAge,
    entered_by_others,
    license_data_age,
    withdrawn_by_others,
)
from stations.services.areas import add_area, add_holder, change_area, change_holder
from tests.support.areas import BOULDER, DENVER, MARKET_TABLE, make_area
from tests.support.people import api_of
from tests.support.uls import UlsFile

pytestmark = pytest.mark.django_db
NOON = datetime(2026, 6, 4, 18, tzinfo=UTC)
LATER = datetime(2026, 6, 9, 18, tzinfo=UTC)
AT_DENVER, AT_BOULDER = Reach(*DENVER, 100), Reach(*BOULDER, 100)
HEADER = "licensee,call_sign,service,email,latitude,longitude,retired\n"


@pytest.fixture(autouse=True)
def on_june_4(time_machine):
    time_machine.move_to(NOON, tick=False)


@pytest.fixture
def area():
    return make_area(latitude=DENVER[0], longitude=DENVER[1])


@pytest.fixture
def load(tmp_path):
    def load(kind, text, actor):
        (tmp_path / "file").write_text(text)
        assert run_import(kind, tmp_path / "file", actor=actor).saved

    return load


def entered(licensee):
    found = entered_by_others(licensee.pk, list(AreaHolder.objects.values_list("pk", flat=True)))
    return [sentence for sentences in found.values() for sentence in sentences]


def test_a_rivals_holder_and_license_are_pointed_out_to_all_but_itself(alpine, bayside, neighbour):
    holder = add_holder(actor=neighbour, name="Sky Radio", email="spy@bayside.example")
    add_area(actor=neighbour, holder=holder, call_sign="S2105", service="SDARS")
    assert entered_by_others(alpine.pk, [holder.pk]) == {
        holder.pk: [
            "Bayside Broadband entered this licensee on June 4, 2026.",
            "Bayside Broadband entered its license S2105 on June 4, 2026.",
        ]
    }
    assert entered_by_others(bayside.pk, [holder.pk]) == {}


def test_the_command_line_and_administrators_are_trusted(bayside, administrator, area):
    change_holder(actor=administrator, holder=area.holder, email="new@prairie.example")
    assert entered(bayside) == []


def test_an_edit_is_judged_by_the_role_that_its_author_had_then(alpine, neighbour, area):
    change_holder(actor=neighbour, holder=area.holder, email="spy@bayside.example")
    promoted = change_user(actor=COMMAND_LINE, user=neighbour, is_admin=True)
    change_holder(actor=promoted, holder=area.holder, postal_address="1 Main St")
    expected = ["Bayside Broadband changed its e-mail address on June 4, 2026."]
    assert entered(alpine) == expected
    change_user(actor=COMMAND_LINE, user=promoted, is_admin=False)
    assert entered(alpine) == expected


def test_a_rivals_address_shows_until_it_is_replaced(alpine, manager, neighbour, area):
    address = {"email": "spy@bayside.example", "postal_address": "9 Bay St"}
    url = f"/api/v1/area-holders/{area.holder_id}/"
    assert api_of(neighbour).patch(url, address).status_code == 200
    change_holder(actor=manager, holder=area.holder, phone="303-555-0100")
    assert len(entered(alpine)) == 2
    change_holder(actor=manager, holder=area.holder, email="fcc@prairie.example")
    assert entered(alpine) == ["Bayside Broadband changed its postal address on June 4, 2026."]


def test_the_day_is_the_readers(alpine, neighbour, time_machine):
    alpine.time_zone = "America/Denver"
    alpine.save()
    time_machine.move_to(datetime(2026, 6, 5, 3, tzinfo=UTC))
    add_holder(actor=neighbour, name="Sky Radio")
    assert entered(alpine) == ["Bayside Broadband entered this licensee on June 4, 2026."]


def test_a_rivals_imports_show_too(alpine, neighbour, area, load, tmp_path):
    load(SERVICE_AREAS, HEADER + "Prairie Schools,WXA100,EBS,spy@bay.example,40,-105,\n", neighbour)
    assert entered(alpine) == [
        "Bayside Broadband changed its e-mail address on June 4, 2026.",
        "Bayside Broadband changed the area of its license WXA100 on June 4, 2026.",
    ]
    file = UlsFile()
    for number in range(1, 9):
        file.licence(number, f"WLX{number}").circle(number, *DENVER)
    assert run_import(ULS, file.save(tmp_path / "uls.zip"), actor=neighbour).saved
    assert entered(alpine)[-1] == (
        "Bayside Broadband entered its licenses WLX1, WLX2, WLX3, WLX4, WLX5 and 3 more "
        "on June 4, 2026."
    )


def test_many_holders_take_a_few_queries(alpine, neighbour, load, django_assert_max_num_queries):
    rows = (f"Holder {n},W{n},EBS,,40,-105,\n" for n in range(60))
    load(SERVICE_AREAS, HEADER + "".join(rows), neighbour)
    with django_assert_max_num_queries(8):
        assert len(entered(alpine)) == 120


@pytest.mark.parametrize(
    ("change", "deed"),
    [
        ({"retired": True}, "retired {}"),
        ({"expires": date(2026, 6, 1)}, "entered an expiration date, now past, for {}"),
        ({"latitude": 45.0}, "took {} out of reach by changing the area"),
        ({"radius_km": 1.0}, "took {} out of reach by changing the area"),
        ({"excluded_counties": "08013"}, "took {} out of reach by changing the area"),
        ({"service": "SDARS"}, "changed the service of {}"),
    ],
)
def test_a_license_that_a_rival_withdrew_is_named(alpine, bayside, neighbour, area, change, deed):
    change_area(actor=neighbour, area=area, **change)
    deed = deed.format("license WXA100 (Prairie Schools)")
    assert withdrawn_by_others(alpine.pk, [AT_DENVER, AT_BOULDER]) == [
        f"Bayside Broadband {deed} on June 4, 2026."
    ]
    assert withdrawn_by_others(alpine.pk, [Reach(30, -90, 100)]) == []
    assert withdrawn_by_others(bayside.pk, [AT_DENVER, AT_BOULDER]) == []


def test_a_license_given_to_another_holder_is_named_on_both_sides(alpine, neighbour, area):
    change_area(actor=neighbour, area=area, holder=add_holder(actor=COMMAND_LINE, name="Shell"))
    assert withdrawn_by_others(alpine.pk, [AT_DENVER]) == [
        "Bayside Broadband moved license WXA100 (Prairie Schools) to another licensee "
        "on June 4, 2026."
    ]
    assert entered(alpine) == [
        "Bayside Broadband moved license WXA100 to it from another licensee on June 4, 2026."
    ]


def test_a_withdrawal_shows_until_a_trusted_user_decides_the_same_thing(
    alpine, manager, neighbour, area, load
):
    load(SERVICE_AREAS, HEADER + "Prairie Schools,WXA100,EBS,,,,yes\n", neighbour)
    change_area(actor=manager, area=area, expires=date(2030, 1, 1))
    assert len(withdrawn_by_others(alpine.pk, [AT_DENVER])) == 1
    change_area(actor=manager, area=area, retired=False)
    assert withdrawn_by_others(alpine.pk, [AT_DENVER]) == []
    change_area(actor=manager, area=area, retired=True)
    change_area(actor=neighbour, area=area, latitude=45.0)
    assert withdrawn_by_others(alpine.pk, [AT_DENVER]) == []


def test_each_rival_answers_for_its_own_edit(alpine, neighbour, outsider, area, time_machine):
    change_area(actor=neighbour, area=area, latitude=45.0)
    time_machine.move_to(LATER)
    change_area(actor=outsider, area=area, retired=True)
    assert withdrawn_by_others(alpine.pk, [AT_DENVER]) == [
        "Bayside Broadband took license WXA100 (Prairie Schools) out of reach by changing the "
        "area on June 4, 2026."
    ]


def test_satellite_licenses_and_unknown_areas_matter_anywhere(alpine, neighbour):
    change_area(actor=neighbour, area=make_area("S2105", "Sky Radio", "SDARS"), retired=True)
    change_area(actor=neighbour, area=make_area("TRIBAL"), latitude=45.0, longitude=-110.0)
    retired = "Bayside Broadband retired license S2105 (Sky Radio) on June 4, 2026."
    assert withdrawn_by_others(alpine.pk, []) == [retired]
    assert withdrawn_by_others(alpine.pk, [AT_DENVER]) == [
        retired,
        "Bayside Broadband settled the unknown area of license TRIBAL (Prairie Schools) as out "
        "of reach on June 4, 2026.",
    ]


def test_a_rivals_market_table_cannot_hide_a_license(alpine, neighbour, load):
    make_area(market="BTA110")
    load(MARKETS, MARKET_TABLE, COMMAND_LINE)
    load(MARKETS, "FIPS,BTA\n08031,110\n", neighbour)
    assert withdrawn_by_others(alpine.pk, [AT_DENVER]) == []
    assert withdrawn_by_others(alpine.pk, [AT_BOULDER]) == [
        "Bayside Broadband took license WXA100 (Prairie Schools) out of reach by changing the "
        "market's counties on June 4, 2026."
    ]


def test_the_author_of_the_first_market_table_is_named(alpine, neighbour, load):
    make_area(market="BTA110")
    load(MARKETS, "FIPS,BTA\n08031,110\n", neighbour)
    (sentence,) = withdrawn_by_others(alpine.pk, [AT_BOULDER])
    assert sentence.startswith("Bayside Broadband entered the county-to-market table")


def test_the_age_of_the_data_is_by_service(manager, load, time_machine):
    assert license_data_age(["BRS", "EBS"]) == DataAge(0, None, None)
    rows = "Prairie Schools,WXA100,EBS,,40,-105,\nPrairie Schools,WXA200,BRS,,40,-105,yes\n"
    load(SERVICE_AREAS, HEADER + rows, COMMAND_LINE)
    time_machine.move_to(LATER, tick=False)
    make_area("S2105", "Sky Radio", "SDARS")
    assert license_data_age(["BRS", "EBS"]) == DataAge(1, NOON, NOON)
    assert license_data_age(["SDARS"]) == DataAge(1, None, LATER)
    holder = ServiceArea.objects.get(call_sign="WXA100").holder
    change_holder(actor=manager, holder=holder, email="fcc@prairie.example")
    assert license_data_age(["BRS", "EBS"]) == DataAge(1, NOON, LATER)
