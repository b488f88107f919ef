import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from plans.models.plans import Closure, Plan
from plans.services.evidence import raise_concern
from tests.support.people import client_of
from tests.support.plans import (
    DETAILS,
    FAR_AWAY,
    RIDGE,
    approve,
    fresh,
    make_holder,
    make_plan,
    pdf_text,
    states,
)
from tests.support.stations import make_tower, make_transmitter

pytestmark = pytest.mark.usefixtures("first_of_october")

FORM = {**DETAILS, "name": "Ridge north", "transmitter_name": "R-1", "station_class": "fixed"}
READ = ["plan-detail", "plan-certificate", "recipient-detail", "recipient-preview", "notice-detail"]
WRITE = [
    *(
        "plan-edit",
        "plan-start",
        "plan-explain",
        "plan-cancel",
        "recipient-add",
        "recipient-remove",
    ),
    *("notice-posting", "notice-receipt", "notice-undelivered", "notice-send-again"),
    "concern-settle",
]


@pytest.fixture
def plan(alpine):
    make_holder(email="")
    return make_plan(alpine, "Ridge <north>")


@pytest.fixture
def url_of(plan, staff):
    (notice,) = approve(plan)
    concern = raise_concern(actor=staff, notice=notice, by="Dr Lee", text="Too close")
    records = {
        "plan": plan,
        "recipient": plan.recipients.get(),
        "notice": notice,
        "concern": concern,
    }

    def url(name):
        record = plan if name == "recipient-add" else records[name.split("-")[0]]
        return reverse(name, args=[record.pk])

    return url


def test_each_page_is_for_the_plans_own_licensee_and_forms_for_its_staff(
    url_of, viewer, staff, outsider
):
    clients = [client_of(user) for user in (staff, viewer, outsider)]
    answers = {
        name: tuple(c.get(url_of(name)).status_code for c in clients) for name in READ + WRITE
    }
    assert answers == dict.fromkeys(READ, (200, 200, 404)) | dict.fromkeys(WRITE, (200, 403, 404))


def test_lists_exports_and_previews_keep_a_plan_from_outsiders(plan, staff, outsider):
    approve(plan)
    for path in (
        "",
        "notices/",
        "?export=csv",
        "?export=csv&of=site-checks",
        "notices/?export=csv",
        "?export=csv&of=recipients",
        f"send/?plan={plan.pk}",
    ):
        ours, theirs = (b"".join(client_of(u).get(f"/plans/{path}")) for u in (staff, outsider))
        assert b"north" in ours
        assert b"north" not in theirs
    assert client_of(outsider).get(reverse("notice-letters")).status_code == 404
    assert "<north>" not in client_of(staff).get(reverse("notice-list")).text


def test_the_form_takes_units_and_names_a_slip_beside_its_field(staff):
    client, add = client_of(staff), reverse("plan-add")
    refused = client.post(add, FORM | {"longitude": "104.99", "upper_mhz": "2300"})
    assert set(refused.context["form"].errors) == {"longitude", "upper_mhz"}
    client.post(add, FORM | {"peak_eirp_w": "63 dBm", "latitude": "39° 44′ 24″ N"})
    plan = Plan.objects.get()
    assert (plan.peak_eirp_w, plan.latitude, plan.time_zone) == (1995.26, 39.74, "America/Denver")
    assert "already has a plan" in client.post(add, FORM).context["form"].errors["name"][0]


def test_a_change_starts_from_the_record_of_ones_own_transmitter(alpine, staff, outsider):
    transmitter = make_transmitter(alpine, "R-1", make_tower("Ridge", **RIDGE))
    url = f"{reverse('plan-add')}?transmitter={transmitter.pk}"
    initial = client_of(staff).get(url).context["form"].initial
    assert (initial["tower_name"], initial["peak_eirp_w"]) == ("Ridge", 1000)
    assert client_of(outsider).get(url).status_code == 404


def test_a_700_mhz_form_asks_for_no_wcs_figure(staff):
    fields = client_of(staff).get(f"{reverse('plan-add')}?service=700MHz").context["form"].fields
    assert "erp_w" in fields
    assert "peak_eirp_w" not in fields


def test_the_second_of_two_edits_is_told(plan, staff):
    client, url = client_of(staff), reverse("plan-edit", args=[plan.pk])
    client.post(url, FORM | {"version": 1, "peak_eirp_w": 500})
    assert "changed this while" in client.post(url, FORM | {"version": 1, "peak_eirp_w": 700}).text
    assert fresh(plan).peak_eirp_w == 500


def test_staff_preview_the_letter_and_only_a_manager_sends_it(plan, staff, manager):
    url = client_of(staff).get(reverse("plan-send")).url
    assert "gives you notice under 47 CFR 27.58(e)" in client_of(staff).get(url).text
    assert client_of(staff).post(url).status_code == 403
    client_of(manager).post(url)
    assert states(plan) == {"Prairie Schools": "to_post"}


def test_letters_print_together_until_their_posting_is_recorded(plan, staff, viewer):
    make_holder("Paper College", email="")
    first, _ = approve(plan)
    client, url = client_of(staff), reverse("notice-letters")
    assert pdf_text(client.get(url)).count("Our reference") == 2
    assert client_of(viewer).get(url).status_code == 403
    posting = {"method": "post", "posted_on": "2026-10-01", "tracking_number": "9400 1000"}
    client.post(reverse("notice-posting", args=[first.pk]), posting)
    assert pdf_text(client.get(url)).count("Our reference") == 1
    proof = pdf_text(client.get(reverse("plan-certificate", args=[plan.pk])))
    assert "tracking number 9400 1000" in proof
    assert "Service is not complete: 1 of" in proof


def test_a_licence_of_unknown_area_is_listed_until_someone_decides(plan, staff):
    holder, client = make_holder("Mystery Tribe", place={}), client_of(staff)
    assert client.get(plan.get_absolute_url()).context["unknown_count"] == 1
    added = {"holder": holder.pk, "citation": "27.58(e)", "reason": "Their lands are near"}
    page = client.post(reverse("recipient-add", args=[plan.pk]), added, follow=True)
    assert page.context["unknown_count"] == 0
    assert "Added by Alpine staff: Their lands are near" in page.text


def test_only_an_administrator_keeps_the_closure_days(administrator, manager):
    url, day = reverse("closure-list"), {"day": "2026-11-16", "name": "Snow"}
    assert client_of(manager).post(url, day).status_code == 403
    client_of(administrator).post(url, day)
    assert "Snow" in client_of(manager).get(url).text
    remove = reverse("closure-remove", args=[Closure.objects.get().pk])
    assert client_of(manager).post(remove).status_code == 403
    client_of(administrator).post(remove)
    assert not Closure.objects.exists()


@pytest.mark.parametrize(
    "path",
    ["/plans/", "/plans/notices/", "/api/v1/plans/", "/api/v1/notices/", "/api/v1/recipients/"],
)
def test_a_list_takes_as_many_queries_for_many_rows_as_for_one(alpine, staff, path):
    make_holder(place=FAR_AWAY)
    client, counts = client_of(staff), []
    for names in ("A", "BCD"):
        for name in names:
            approve(make_plan(alpine, name, **FAR_AWAY))
        client.get(path)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(path).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
