from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from core.access import COMMAND_LINE
from core.models import RuleEnd, SiteSettings, StoredFile
from plans.exports.checks import SITE_CHECKS
from plans.models.checks import CheckEvidence
from plans.selectors.checks import blockers
from plans.services.checks import record_evidence
from plans.services.plans import change_plan
from rulebook.site_checks.coordination import GOLDSTONE
from stations.models.protected import TelemetryReceiver, TvStation
from stations.services.protected import add_place, remove_place
from tests.support.people import api_of, client_of
from tests.support.plans import make_plan
from tests.support.site_checks import SALINA, away

SIGNED = {"given_by": "R. Example", "given_on": date(2009, 5, 1)}


def plan_at(licensee, name, at=SALINA, **fields):
    start_date = date(2010, 6, 1)
    return make_plan(
        licensee, name, latitude=at[0], longitude=at[1], start_date=start_date, **fields
    )


def place(model, at, **fields):
    return add_place(actor=COMMAND_LINE, model=model, latitude=at[0], longitude=at[1], **fields)


def document():
    return SimpleUploadedFile("study.html", b"<script>1</script>", "text/html")


def blocking(plan):
    plan.refresh_from_db()
    return blockers([plan])[plan.pk]


@pytest.fixture
def station(db):
    return place(TvStation, away(120), call_sign="KXMP", channel=62)


@pytest.fixture
def plan(alpine, station):
    band = {"lower_mhz": 758, "upper_mhz": 763, "peak_eirp_w": None}
    return plan_at(alpine, "Salina", service="700MHz", erp_w=1000, haat_m=30, **band)


@pytest.fixture
def record_url(plan, station):
    return lambda kind: reverse("check-record", args=[plan.pk, f"tv-{station.pk}", kind])


@pytest.fixture
def study(plan, station, staff):
    key = f"tv-{station.pk}"
    return record_evidence(
        actor=staff, plan=plan, check_key=key, kind="study", file=document(), **SIGNED
    )


def test_the_page_shows_each_check_and_offers_staff_the_ways_to_clear_it(
    plan, staff, viewer, record_url
):
    page = client_of(staff).get(plan.get_absolute_url()).text
    for words in ("TV channels to protect: 61, 62, 63.", "Needs study", "40 dB, co-channel"):
        assert words in page
    assert record_url("consent") in page
    assert record_url("consent") not in client_of(viewer).get(plan.get_absolute_url()).text


@pytest.mark.parametrize("kind", ["study", "consent"])
def test_an_attached_study_or_consent_clears_the_check(plan, staff, record_url, kind):
    client = client_of(staff)
    assert "file" in client.post(record_url(kind), SIGNED).context["form"].errors
    assert blocking(plan)[0].startswith("KXMP (27.60): Channel 62, analog, 120.0 km away.")
    page = client.post(record_url(kind), SIGNED | {"file": document()}, follow=True).text
    assert "Cleared by the" in page
    assert blocking(plan) == []


def test_the_latest_field_strength_is_the_one_that_counts(plan, staff, record_url):
    for field_dbu, count in [("24.1", 1), ("24", 0), ("30", 1)]:
        posted = SIGNED | {"field_strength_dbu": field_dbu}
        assert client_of(staff).post(record_url("field_strength"), posted).status_code == 302
        assert len(blocking(plan)) == count


def test_evidence_lapses_when_the_power_rises(plan, staff, study):
    change_plan(actor=staff, plan=plan, erp_w=1500)
    assert blocking(plan)
    assert "Lapsed" in client_of(staff).get(plan.get_absolute_url()).text


def test_evidence_typed_against_an_outdated_plan_is_refused(plan, staff, record_url):
    posted = SIGNED | {"field_strength_dbu": 0, "version": plan.version}
    change_plan(actor=staff, plan=plan, erp_w=1500)
    assert "changed this while" in client_of(staff).post(record_url("field_strength"), posted).text
    assert not CheckEvidence.objects.exists()


def test_withdrawn_evidence_stays_on_the_page_and_no_longer_counts(plan, staff, study):
    url = reverse("check-withdraw", args=[study.pk])
    page = client_of(staff).post(url, {"reason": "Wrong site."}, follow=True).text
    assert "study.html" in page
    assert "Wrong site." in page
    assert blocking(plan)


def test_evidence_outlives_the_station_that_it_was_about(plan, station, manager, study):
    remove_place(actor=manager, place=station, reason="Off the air.")
    assert "checks that no longer apply" in client_of(manager).get(plan.get_absolute_url()).text


def test_only_the_plans_licensee_sees_its_checks_and_documents(
    plan, study, staff, viewer, outsider, record_url
):
    def statuses(url, client=client_of):
        return [client(user).get(url).status_code for user in (staff, viewer, outsider)]

    file_url = reverse("check-file", args=[study.pk])
    assert statuses(record_url("study")) == [200, 403, 404]
    assert statuses(reverse("check-withdraw", args=[study.pk])) == [200, 403, 404]
    assert statuses(file_url) == [200, 200, 404]
    assert statuses(f"/api/v1/plans/{plan.pk}/site-checks/", api_of) == [200, 200, 404]
    assert statuses(f"/api/v1/site-check-evidence/{study.pk}/file/", api_of) == [200, 200, 404]
    assert api_of(outsider).get("/api/v1/site-check-evidence/").json()["results"] == []
    assert list(SITE_CHECKS.rows(outsider, SITE_CHECKS.select(outsider))) == []
    assert client_of(viewer).get(file_url)["Content-Disposition"].startswith("attachment")
    with pytest.raises(PermissionDenied):
        record_evidence(actor=outsider, plan=plan, check_key="tv", kind="study", **SIGNED)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"check_key": "goldstone"}, "check_key"),
        ({"kind": "agreement"}, "kind"),
        ({"kind": "field_strength"}, "field_strength_dbu"),
        ({"field_strength_dbu": 3}, "field_strength_dbu"),
        ({"file": None}, "file"),
        ({"file": SimpleUploadedFile("big.pdf", b"0" * 1_000_001)}, "file"),
        ({"given_on": date(2999, 1, 1)}, "given_on"),
    ],
)
def test_bad_evidence_is_refused_by_field(plan, station, staff, settings, changes, field):
    settings.RFDOCKET_UPLOAD_LIMIT_MB = 1
    given = {"check_key": f"tv-{station.pk}", "kind": "study", "file": document(), **SIGNED}
    with pytest.raises(ValidationError) as refusal:
        record_evidence(actor=staff, plan=plan, **given | changes)
    assert list(refusal.value.message_dict) == [field]
    assert not StoredFile.objects.exists()


def test_the_api_records_and_withdraws_an_agreement_with_a_telemetry_receiver(alpine, staff):
    place(TelemetryReceiver, away(30), name="Range North", antenna_height_m=25)
    plan = plan_at(alpine, "Range", lower_mhz=2345, upper_mhz=2350)
    api, url = api_of(staff), f"/api/v1/plans/{plan.pk}/site-checks/"
    (check,) = [check for check in api.get(url).json() if check["blocks_start"]]
    assert (check["rule"], check["distance_km"], check["accepts"]) == ("27.73", 30, ["agreement"])
    saved = api.post(f"{url}evidence/", {"check_key": check["key"], "kind": "agreement", **SIGNED})
    assert (saved.status_code, blocking(plan)) == (201, [])
    api.post(f"/api/v1/site-check-evidence/{saved.json()['id']}/withdraw/", {"reason": "Revoked."})
    assert blocking(plan)


def test_the_api_takes_a_document(plan, station, staff):
    body = {"check_key": f"tv-{station.pk}", "kind": "consent", "file": document(), **SIGNED}
    answer = api_of(staff).post(f"/api/v1/plans/{plan.pk}/site-checks/evidence/", body, "multipart")
    assert answer.json()["file_name"] == "study.html"


def test_the_export_has_a_row_for_each_check_and_follows_the_border_setting(plan):
    SiteSettings.objects.create(border_km=1200)
    rows = list(SITE_CHECKS.rows(COMMAND_LINE, SITE_CHECKS.select(COMMAND_LINE)))
    assert [(row["plan"], row["rule"], row["subject"], row["result"]) for row in rows] == [
        ("Salina", "27.60", "KXMP", "needs_study"),
        ("Salina", "27.57", "Canada", "flagged"),
        ("Salina", "27.57", "Mexico", "flagged"),
    ]
    assert rows[0]["distance_km"] == 120


def test_a_start_after_the_removal_of_the_tv_rule_is_advised_and_not_blocked(plan, staff):
    change_plan(actor=staff, plan=plan, start_date=date(2024, 3, 4))
    assert blocking(plan) == []
    assert "Advisory" in client_of(staff).get(plan.get_absolute_url()).text


def test_an_administrators_end_date_lifts_a_block(alpine):
    plan = plan_at(alpine, "Barstow", away(50, GOLDSTONE))
    assert blocking(plan)[0].startswith("Goldstone (27.73)")
    RuleEnd.objects.create(citation="27.73", ended_on=plan.start_date, source="An order.")
    assert blocking(plan) == []


def test_many_plans_take_no_more_queries_than_one(alpine, django_assert_num_queries):
    plans = [plan_at(alpine, f"Site {number}") for number in range(4)]
    with django_assert_num_queries(6):
        assert blockers(plans) == {plan.pk: [] for plan in plans}
