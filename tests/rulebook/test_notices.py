from dataclasses import replace
from datetime import date

import pytest

from rulebook.business_days import BusinessCalendar
from rulebook.notices import NOTICE_RULES, notice_rules_for
from rulebook.notices.facts import Change, Delivery, Duty, Site, Timing

BRS_EBS, SDARS = NOTICE_RULES["27.58(e)"], NOTICE_RULES["27.72"]
CALENDAR = BusinessCalendar()
day = date.fromisoformat
START = day("2026-12-01")
SITE = Site(39.1, -94.5, 1000, lower_mhz=2305, upper_mhz=2310, antenna_height_m=40, downtilt_deg=2)
NO, AFTER = (Timing.NONE, 0), (Timing.AFTERWARDS, 0)
D5, D10, D30 = ((Timing.ADVANCE, days) for days in (5, 10, 30))


def new(station_class="fixed", **parameters):
    return Change(replace(SITE, **parameters), START, station_class)


def changed(history=(1000,), notified=None, changes_tower=False, **parameters):
    return Change(
        replace(SITE, **parameters),
        START,
        before=replace(SITE, peak_eirp_w=history[-1]),
        changes_tower=changes_tower,
        earlier_powers_w=history,
        last_notified=notified and replace(SITE, peak_eirp_w=notified),
    )


DUTIES = {
    "a new fixed station": (new(), D30, D10),
    "a new base station": (new("land"), D30, D10),
    "a new mobile": (new("mobile"), D30, NO),
    "a new station of 2 W": (new(peak_eirp_w=2), D30, D10),
    "a new station just below 2 W": (new(peak_eirp_w=1.99), D30, NO),
    "a new station of unknown power": (new(peak_eirp_w=None), D30, D10),
    "a move of 1.1 m": (changed(latitude=39.10001), D30, D5),
    "the same place, rounded": (changed(latitude=39.100008), NO, AFTER),
    "another tower": (changed(changes_tower=True), D30, D5),
    "a move at lower power": (changed(latitude=39.2, peak_eirp_w=10), D30, D5),
    "the smallest rise": (changed(peak_eirp_w=1000.1), D30, AFTER),
    "a rise of exactly 1 dB": (changed(peak_eirp_w=10**3.1), D30, AFTER),
    "a rise just over 1 dB": (changed(peak_eirp_w=1259), D30, D5),
    "an unknown power": (changed(peak_eirp_w=None), D30, D5),
    "a cut": (changed(peak_eirp_w=999), NO, AFTER),
    "a cut to below 2 W": (changed(peak_eirp_w=1), NO, NO),
    "a rise out of the exemption": (changed((1.9,), peak_eirp_w=2), D30, D10),
    "a rise back to less than before": (changed((1000, 500), peak_eirp_w=800), D30, AFTER),
    "two small rises": (changed((1000, 1200), peak_eirp_w=1400), D30, D5),
    "a small rise after a large one": (changed((500, 1200), peak_eirp_w=1400), D30, AFTER),
    "1.5 dB since the last notice": (changed((1200,), 1000, peak_eirp_w=1400), D30, D5),
    "less than was last notified": (changed((500,), 2000, peak_eirp_w=1400), D30, AFTER),
    "an antenna 0.9 dB nearer the ground": (changed(antenna_height_m=36), NO, AFTER),
    "an antenna 1.2 dB nearer the ground": (changed(antenna_height_m=35), NO, D5),
    "an antenna on the ground": (changed(antenna_height_m=0), NO, D5),
    "a higher antenna earns no credit": (changed(antenna_height_m=80, peak_eirp_w=1300), D30, D5),
    "another downtilt": (changed(downtilt_deg=6), NO, D5),
    "another downtilt, 1 dB predicted": (changed(downtilt_deg=6, flux_increase_db=1), NO, AFTER),
    "1.1 dB predicted": (changed(flux_increase_db=1.1), NO, D5),
}


@pytest.mark.parametrize(("change", "brs_ebs", "sdars"), DUTIES.values(), ids=DUTIES)
def test_the_notices_due_for(change, brs_ebs, sdars):
    duties = [rule.duty(change) for rule in (BRS_EBS, SDARS)]
    assert [(duty.timing, duty.days) for duty in duties] == [brs_ebs, sdars]


@pytest.mark.parametrize("rule", NOTICE_RULES.values())
def test_an_end_date_lifts_the_duty_from_that_day(rule):
    assert rule.duty(new(), ended_on=day("2026-12-02")).is_due
    ended = rule.duty(new(), ended_on=START)
    assert not ended.is_due
    assert "2026-12-01" in ended.reason


def test_only_wcs_sites_give_notice():
    assert notice_rules_for("WCS") == [BRS_EBS, SDARS]
    assert notice_rules_for("700MHz") == []


@pytest.mark.parametrize(
    ("watts", "coverage_km", "metres"),
    [(50, None, 99.97), (2000, None, 632.28), (2000, 0.6, 632.28), (2000, 0.7, 700)],
)
def test_the_reach_is_the_larger_of_contour_and_coverage(watts, coverage_km, metres):
    site = replace(SITE, peak_eirp_w=watts, coverage_km=coverage_km)
    assert BRS_EBS.reach_m(site) == pytest.approx(metres, abs=0.005)
    assert SDARS.reach_m(site) is None


def test_thirty_days_run_from_the_last_recipient_given_notice():
    duty = BRS_EBS.duty(new())
    first, last = Delivery(day("2026-10-20"), day("2026-11-20")), Delivery(day("2026-11-01"))
    assert BRS_EBS.earliest_start(duty, [last, first], CALENDAR) == START
    assert BRS_EBS.last_day_to_send(duty, START, CALENDAR) == day("2026-11-01")
    assert BRS_EBS.earliest_start(duty, [first, Delivery()], CALENDAR) is None


def test_business_days_run_from_receipt_and_not_from_sending():
    duty = SDARS.duty(new())
    sent = Delivery(day("2026-11-02"))
    assert SDARS.earliest_start(duty, [sent], CALENDAR) is None
    received = replace(sent, received_on=day("2026-11-10"))
    assert SDARS.earliest_start(duty, [received], CALENDAR) == day("2026-11-25")
    (skipped,) = SDARS.skipped_days(day("2026-11-10"), day("2026-11-25"), CALENDAR)
    assert skipped.name == "Veterans Day"


@pytest.mark.parametrize(
    ("duty", "start", "last_day"),
    [
        (Duty(Timing.ADVANCE, "", 10), "2026-11-25", "2026-11-10"),
        (Duty(Timing.ADVANCE, "", 10), "2026-11-24", "2026-11-09"),
        (Duty(Timing.ADVANCE, "", 5), "1987-07-17", "1987-07-10"),
        (Duty(Timing.ADVANCE, "", 5), "1987-07-19", "1987-07-10"),
        (Duty(Timing.AFTERWARDS, ""), "2026-11-25", "2026-11-25"),
    ],
)
def test_the_last_day_for_receipt_is_a_business_day(duty, start, last_day):
    assert SDARS.last_day_to_send(duty, day(start), CALENDAR) == day(last_day)


@pytest.mark.parametrize(
    ("edit", "brs_ebs", "sdars"),
    [
        ({}, False, False),
        ({"peak_eirp_w": 999}, False, False),
        ({"peak_eirp_w": 1001}, True, True),
        ({"longitude": -94.5001}, True, True),
        ({"coverage_km": 30}, False, False),
        ({"emissions": "5M00W7D"}, False, False),
        ({"antenna_height_m": 50}, False, False),
        ({"antenna_height_m": 20}, False, True),
        ({"upper_mhz": 2315}, False, True),
        ({"flux_increase_db": 3}, False, True),
    ],
    ids=str,
)
def test_whether_an_edit_after_notice_needs_a_new_one(edit, brs_ebs, sdars):
    reasons = [rule.why_notify_again(SITE, replace(SITE, **edit)) for rule in (BRS_EBS, SDARS)]
    assert [reason is not None for reason in reasons] == [brs_ebs, sdars]


def test_blank_parameters_are_named_and_zero_is_not_blank():
    site = replace(SITE, lower_mhz=None, antenna_height_m=0, downtilt_deg=0, emissions="5M00W7D")
    assert BRS_EBS.missing(site) == SDARS.missing(site) == ["lower_mhz"]
    assert BRS_EBS.left_out(site) == []
    assert SDARS.left_out(site) == ["ground_elevation_m", "azimuth_pattern", "elevation_pattern"]
