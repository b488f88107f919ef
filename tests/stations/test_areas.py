import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from core.access import COMMAND_LINE
from core.models import Event
from core.values import BadValue
from rulebook.geography.reach import Reach
from stations.area_codes import parse_county_list, parse_markets
from stations.models.areas import AreaHolder, ServiceArea
from stations.selectors.areas import touched_holders
from stations.services.areas import add_holder, change_area, holder_named
from tests.support.areas import BOULDER, DAY, DENVER, call_signs_at, make_area
from tests.support.people import api_of, client_of

pytestmark = pytest.mark.django_db
FORM = {"name": "Prairie Schools", "call_sign": "wxa100", "service": "EBS"}
SQUARE = '{"type": "Polygon", "coordinates": [[[-106, 39], [-104, 39], [-104, 41], [-106, 41]]]}'


@pytest.fixture
def area():
    return make_area(counties="08031")


def test_a_holder_is_one_recipient_with_its_most_direct_reason_first():
    make_area("NEAR", counties="08031")
    make_area("OVER", latitude=DENVER[0], longitude=DENVER[1])
    make_area("EDGE", "Edge Broadband", counties="08031")
    make_area("SKY", "Sky Radio", "SDARS", counties="08031")
    make_area("GONE", "Gone", counties="08031", retired=True)
    ((edge, prairie),) = touched_holders([Reach(39.73, -105.07, 100)], on=DAY)
    assert (edge.holder.name, edge.margin_only) == ("Edge Broadband", True)
    assert (prairie.call_signs, prairie.margin_only) == (["NEAR", "OVER"], False)
    assert prairie.reason.startswith("OVER: The site is inside the licensed area (a circle of 56.3")


@pytest.mark.parametrize("count", [1, 60])
def test_few_or_many_reaches_get_the_same_answer_in_three_queries(count, django_assert_num_queries):
    make_area("EAST", latitude=51.9, longitude=179.7)
    make_area("WEST", latitude=51.6, longitude=-179.1)
    make_area("ISLES", counties="02016")
    make_area("FAR", latitude=DENVER[0], longitude=DENVER[1])
    with django_assert_num_queries(3):
        found = touched_holders([Reach(51.9, 179.99, 20_000)] * count, on=DAY)
    assert [match.call_signs for (match,) in found] == [["EAST", "ISLES", "WEST"]] * count


def test_moving_an_area_moves_where_it_is_found(area):
    change_area(actor=COMMAND_LINE, area=area, counties="08013")
    assert (call_signs_at(DENVER), call_signs_at(BOULDER)) == ([], ["WXA100"])


def test_a_name_that_two_holders_share_needs_its_frn():
    first = add_holder(actor=COMMAND_LINE, name="Twin", frn="0000000001")
    add_holder(actor=COMMAND_LINE, name="Twin", frn="0000000002")
    assert holder_named(actor=COMMAND_LINE, name="TWIN", frn="0000000001") == first
    with pytest.raises(ValidationError, match="Several holders"):
        holder_named(actor=COMMAND_LINE, name="Twin")
    with pytest.raises(ValidationError, match="number of Twin"):
        holder_named(actor=COMMAND_LINE, name="Another", frn="0000000001")


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("8031, 8013", "08013 08031"),
        ("weld county, co; 08013\nDona Ana NM", "08013 08123 35013"),
        ("Orleans Parish, LA", "22071"),
    ],
)
def test_counties_are_read_by_code_or_by_name(text, codes):
    assert parse_county_list(text) == codes


@pytest.mark.parametrize(
    ("text", "cause"), [("Baltimore, MD", "24005 or 24510"), ("Weld", "like “Weld, CO”")]
)
def test_a_county_name_that_is_not_one_county_is_refused(text, cause):
    with pytest.raises(BadValue, match=cause):
        parse_county_list(text)


def test_markets_are_read_as_people_write_them():
    assert parse_markets("bta 7, B166; 20") == "BTA007 BTA020 BTA166"


@pytest.mark.parametrize(
    "shape",
    [
        {"latitude": "39° 44′ 24″ N", "longitude": "-104.99", "radius_km": "10 mi"},
        {"counties": "Denver, CO"},
        {"geometry": SQUARE, "excluded_counties": "08013"},
    ],
)
def test_a_manager_adds_an_area_and_saving_it_again_changes_nothing(manager, shape):
    client = client_of(manager)
    assert "WXA100" in client.post(reverse("area-add"), FORM | shape, follow=True).text
    assert (call_signs_at(DENVER), call_signs_at(BOULDER)) == (["WXA100"], [])
    url = reverse("area-edit", args=[ServiceArea.objects.get().pk])
    shown = {field.name: field.value() or "" for field in client.get(url).context["form"]}
    assert client.post(url, shown).status_code == 302
    assert ServiceArea.objects.get().version == 1


@pytest.mark.parametrize(
    ("shape", "field", "cause"),
    [
        ({"latitude": "39.7"}, "longitude", "needs its longitude"),
        ({"counties": "08031", "market": "110"}, "market", "in one way"),
        ({"counties": "08999"}, "counties", "No county"),
        ({"geometry": "{"}, "geometry", "not GeoJSON"),
        ({"geometry": "[1]"}, "geometry", "Polygon or MultiPolygon"),
    ],
)
def test_a_bad_area_is_refused_beside_its_field_and_adds_no_holder(manager, shape, field, cause):
    form = client_of(manager).post(reverse("area-add"), FORM | shape).context["form"]
    assert cause in form.errors[field][0]
    assert not AreaHolder.objects.exists()


def test_one_holder_cannot_have_a_call_sign_twice(manager, area):
    assert "already has a licence" in client_of(manager).post(reverse("area-add"), FORM).text


def test_the_second_of_two_editors_is_told(manager, area):
    change_area(actor=COMMAND_LINE, area=area, counties="08013")
    posted = FORM | {"counties": "08001", "version": 1}
    page = client_of(manager).post(reverse("area-edit", args=[area.pk]), posted)
    assert "changed this while you were editing" in page.text
    assert ServiceArea.objects.get().counties == "08013"


def test_everyone_reads_and_managers_edit(viewer, staff, outsider, area):
    def statuses(name, record):
        url = reverse(name, args=[record.pk])
        return [client_of(user).get(url).status_code for user in (viewer, staff, outsider)]

    assert statuses("area-detail", area) == statuses("holder-detail", area.holder) == [200] * 3
    assert statuses("holder-contact", area.holder) == [403, 403, 200]
    assert statuses("holder-edit", area.holder) == [403, 403, 200]
    assert statuses("area-edit", area) == statuses("area-confirm", area) == [403, 403, 200]


def test_correcting_a_contact_announces_the_change(manager, area):
    url = reverse("holder-contact", args=[area.holder_id])
    client_of(manager).post(url, {"email": "jo@right.example", "keep": "on"})
    event = Event.objects.filter(action="areas.changed").last()
    assert (event.topic, event.after["email"]) == (
        f"areaholder:{area.holder_id}",
        "jo@right.example",
    )


@pytest.mark.parametrize(
    ("query", "call_signs"),
    [
        ("q=PRAIRIE+sch", ["OLD", "WXA100"]),
        ("q=bta110", ["B110"]),
        ("service=BRS", ["B110"]),
        ("state=unplaced", ["B110"]),
        ("state=ended", ["OLD"]),
        ("latitude=40.05&longitude=-105.35", ["OLD"]),
        ("holder=99999999999999999999", []),
    ],
)
def test_the_page_the_export_and_the_api_share_their_filters(viewer, area, query, call_signs):
    make_area("OLD", counties="08013", expires=DAY.replace(year=2001))
    make_area("B110", "Peak Broadband", "BRS", market="BTA110")
    client, url = client_of(viewer), f"{reverse('area-list')}?{query}"
    assert [row.call_sign for row in client.get(url).context["page"].rows] == call_signs
    exported = b"".join(client.get(f"{url}&export=csv").streaming_content).decode()
    assert [line.split(",")[1] for line in exported.splitlines()[1:]] == call_signs
    results = api_of(viewer).get(f"/api/v1/service-areas/?{query}").json()["results"]
    assert sorted(row["call_sign"] for row in results) == call_signs


def test_the_list_takes_no_more_queries_for_more_areas(viewer, area, django_assert_num_queries):
    client = client_of(viewer)
    with django_assert_num_queries(99, exact=False) as few:
        client.get(reverse("area-list"))
    for number in range(10):
        make_area(f"W{number}", f"Holder {number}", counties="08013")
    with django_assert_num_queries(len(few), exact=False):
        client.get(reverse("area-list"))


def test_the_api_adds_and_changes_holders_and_areas(manager, staff, viewer):
    api = api_of(manager)
    holder = api.post("/api/v1/area-holders/", {"name": "Prairie", "frn": "1234567"}).json()
    assert holder["frn"] == "0001234567"
    body = {"holder": holder["id"], "call_sign": "W1", "service": "EBS", "counties": "8031"}
    assert api_of(staff).post("/api/v1/service-areas/", body).status_code == 403
    url = f"/api/v1/service-areas/{api.post('/api/v1/service-areas/', body).json()['id']}/"
    assert call_signs_at(DENVER) == ["W1"]
    assert api.post("/api/v1/service-areas/", body).status_code == 400
    assert "geometry" in api.patch(url, {"counties": "", "geometry": {"type": "Point"}}).json()
    assert api.patch(url, {"retired": True, "version": 1}).json()["state"] == "Retired"
    assert api.patch(url, {"retired": False, "version": 1}).status_code == 409
    assert api.post(f"{url}confirm/").status_code == 400

    url = f"/api/v1/area-holders/{holder['id']}/"
    assert api_of(viewer).patch(url, {"email": "a@b.example"}).status_code == 403
    assert api_of(staff).patch(url, {"name": "Other"}).status_code == 403
    assert api_of(manager).patch(url, {"email": "a@b.example"}).json()["email"] == "a@b.example"
    assert api.patch(url, {"name": "Other"}).json()["name"] == "Other"
