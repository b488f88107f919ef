import pytest

from plans.models.plans import Plan
from plans.services.evidence import raise_concern
from tests.support.people import api_of
from tests.support.plans import (
    DETAILS,
    FAR_AWAY,
    approve,
    make_holder,
    make_plan,
    notify_sdars,
    on,
    pdf_text,
)

pytestmark = pytest.mark.usefixtures("first_of_october")

API = "/api/v1"
PLAN = {**DETAILS, "name": "Ridge north", "transmitter_name": "R-1", "peak_eirp_w": "1 kW"}


def test_a_plan_goes_from_entry_to_the_air(staff, manager):
    make_holder(email="")
    api = api_of(staff)
    plan = api.post(f"{API}/plans/", PLAN).json()
    assert (plan["peak_eirp_w"], plan["send_by"], plan["unsent"]) == (1000, "2026-11-01", 1)
    url, chosen = f"{API}/plans/{plan['id']}/", {"plans": [plan["id"]]}
    preview = api.post(f"{API}/plans/preview-notices/", chosen).json()
    assert [letter["addressee"] for letter in preview["letters"]] == ["Prairie Schools"]
    assert api.post(f"{API}/plans/send-notices/", chosen).status_code == 403
    (notice,) = api_of(manager).post(f"{API}/plans/send-notices/", chosen).json()["notices"]
    posted = api.post(f"{API}/notices/{notice}/posting/", {"posted_on": "2026-10-01"}).json()
    assert posted["state"] == "posted"
    notify_sdars(Plan.objects.get())
    assert api.get(url).json()["cleared_from"] == "2026-10-31"
    assert api.get(url).json()["waiting_for"] == [
        "The notice period of 27.58(e) allows no start before Oct 31, 2026."
    ]
    with on("2026-11-02"):
        assert "reason" in api.post(f"{url}start/", {"started_on": "2026-10-30"}).json()
        assert api.post(f"{url}start/", {"started_on": "2026-10-31"}).json()["status"] == "on_air"
    assert "Oct 31, 2026" in pdf_text(api.get(f"{url}certificate/"))


def test_recipients_and_evidence_can_be_worked(alpine, staff, manager):
    make_holder(email="")
    college, plan, api = (
        make_holder("Far College", place=FAR_AWAY),
        make_plan(alpine),
        api_of(staff),
    )
    body = {"plan": plan.pk, "holder": college.pk, "citation": "27.58(e)", "reason": "Asked"}
    added = api.post(f"{API}/recipients/", body).json()
    removed = api.post(f"{API}/recipients/{added['id']}/remove/", {"reason": "Withdrew"}).json()
    assert (added["added_by"], removed["removed_reason"]) == ("Alpine staff", "Withdrew")
    (notice,) = approve(plan)
    url = f"{API}/notices/{notice.pk}/"
    receipt = {"receipt_on": "2026-10-01", "receipt_evidence": "Green card"}
    assert api.post(f"{url}receipt/", receipt).json()["state"] == "acknowledged"
    assert api.post(f"{url}undelivered/", {"reason": "Wrong firm"}).json()["state"] == "undelivered"
    corrected = {"email": "new@prairie.example"}
    again = api_of(manager).post(f"{url}send-again/", corrected).json()
    assert (again["email"], again["state"]) == ("new@prairie.example", "held")


def test_an_outsider_finds_nothing(alpine, staff, outsider):
    make_holder(email="")
    plan = make_plan(alpine)
    (notice,) = approve(plan)
    concern = raise_concern(actor=staff, notice=notice, by="Dr Lee", text="Too close")
    api = api_of(outsider)
    records = {"plans": plan, "recipients": plan.recipients.get(), "notices": notice}
    for name, record in (records | {"concerns": concern}).items():
        assert api.get(f"{API}/{name}/").json()["results"] == []
        assert api.get(f"{API}/{name}/{record.pk}/").status_code == 404
        assert api_of(staff).get(f"{API}/{name}/{record.pk}/").status_code == 200
    for action in ("send-notices", "preview-notices"):
        assert api.post(f"{API}/plans/{action}/", {"plans": [plan.pk]}).status_code == 404
    assert api.post(f"{API}/plans/", PLAN | {"licensee": alpine.pk}).status_code == 403


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("latitude", "north"),
        ("peak_eirp_w", 0),
        ("antenna_height_m", 1e300),
        ("start_date", "9999-12-31"),
        ("name", "a\x00b"),
        ("far_end_latitude", 95),
        ("licensee", 10**30),
        ("service", "700MHz"),
    ],
)
def test_an_odd_change_is_refused_by_its_field(alpine, staff, field, value):
    answer = api_of(staff).patch(f"{API}/plans/{make_plan(alpine).pk}/", {field: value})
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_closures_are_read_by_all_and_kept_by_administrators(administrator, manager):
    url, day = f"{API}/fcc-closures/", {"day": "2026-11-16", "name": "Snow"}
    assert api_of(manager).post(url, day).status_code == 403
    pk = api_of(administrator).post(url, day).json()["id"]
    assert api_of(administrator).post(url, day).status_code == 400
    assert api_of(manager).get(url).json()["results"] == [{"id": pk, **day}]
    assert api_of(manager).delete(f"{url}{pk}/").status_code == 403
    assert api_of(administrator).delete(f"{url}{pk}/").status_code == 204
