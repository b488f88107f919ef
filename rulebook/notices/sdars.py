"""47 CFR 27.72: notice to satellite radio (SDARS) licensees."""

import math
from dataclasses import replace
from datetime import date

from rulebook.business_days import BusinessCalendar, SkippedDay
from rulebook.catalogue import Reading, RuleText
from rulebook.notices.facts import Change, Duty, Kind, Site, Timing
from rulebook.notices.rule import NoticeRule

NEW_STATION_DAYS = 10
MODIFICATION_DAYS = 5
EXEMPT_BELOW_W = 2.0
SMALL_RISE_DB = 1.0

TEXT = RuleText(
    citation="27.72",
    title="Notice to satellite radio (SDARS) licensees",
    summary=(
        "A WCS licensee gives written notice to all SDARS licensees 10 business days before a new "
        "base or fixed station operates, and 5 before a modification, counted from receipt. "
        "Stations below 2 W EIRP are exempt. With no move and at most 1 dB more ground-level flux "
        "since the last advance notice, notice within 24 hours afterwards is enough."
    ),
    edition="Unofficial eCFR copy of about January 2025",
    services=("WCS",),
    readings=(
        *(
            Reading("27.72", text)
            for text in (
                "The 2 W exemption is judged on peak EIRP. A move is a modification. A station "
                "that was exempt until now counts as new.",
                "Receipt is the recipient's acknowledgement, or a return receipt, fax log or "
                "e-mail receipt that staff record. A mail server's acceptance is not receipt, "
                "and a reply is one only when staff confirm it.",
                "SDARS licensees are notified wherever the site is, so there is always somebody "
                "to notify. With none on file, no start is cleared.",
                "Without an engineer's figure, the rise in ground-level flux is the rise in EIRP "
                "plus the free-space gain from a lower antenna. A changed band, pattern or "
                "downtilt cannot be judged that way, so it gets advance notice.",
                "With no advance notice on record, the power history is taken as lawful: its "
                "first power, and each later one more than 1 dB higher, count as notified.",
                "Starts are recorded by day, so the last day for a notice due within 24 hours is "
                "the day of the change itself.",
                "A notice that lacks coordinates, peak EIRP, band or antenna height is refused. "
                "One that lacks the rule's other contents goes with a warning.",
            )
        ),
        Reading(
            "1.4(e)",
            "Business days leave out weekends, federal holidays as observed, Inauguration Day and "
            "days on which the FCC is closed. Day 1 is the day after receipt. An Inauguration Day "
            "on a Sunday moves to Monday, and one on a Saturday does not move (5 U.S.C. 6103(c)).",
        ),
    ),
)


class SdarsNotice(NoticeRule):
    text = TEXT
    audience = "SDARS licensees"
    audience_services = ("SDARS",)
    runs_from_receipt = True
    day_unit = "business days"
    expected = (
        "emissions",
        "ground_elevation_m",
        "azimuth_pattern",
        "elevation_pattern",
        "downtilt_deg",
    )
    purpose = "Our records show that you hold a satellite radio (SDARS) licence."
    request = (
        "The rule counts its periods from your receipt of this notice. Please acknowledge it, and "
        "tell us of any concern."
    )

    def _duty(self, change: Change) -> Duty:
        if change.station_class == "mobile":
            return Duty(Timing.NONE, "The rule covers base and fixed stations, not mobiles.")
        if _is_exempt(change.site):
            return Duty(Timing.NONE, "A station below 2 W EIRP is exempt.")
        if change.before is None:
            return Duty(Timing.ADVANCE, "This is a new station.", NEW_STATION_DAYS)
        if _is_exempt(change.before) and change.last_notified is None:
            reason = "The station was exempt until now, so it counts as new."
            return Duty(Timing.ADVANCE, reason, NEW_STATION_DAYS)
        if change.kind is Kind.MOVE:
            return Duty(Timing.ADVANCE, "The station moves.", MODIFICATION_DAYS)
        baseline = change.last_notified or _presumed_notified(change.before, change)
        return _modification(baseline, change.site)

    def period(self, duty: Duty) -> str:
        if duty.timing is Timing.AFTERWARDS:
            return "within 24 hours after the change"
        return f"{super().period(duty)}, counted from receipt"

    def why_notify_again(self, notified: Site, site: Site) -> str | None:
        if reason := super().why_notify_again(notified, site):
            return reason
        if (site.flux_increase_db or 0.0) > (notified.flux_increase_db or 0.0):
            return "The predicted ground-level flux was raised after notice."
        rise_db = _estimated_rise_db(notified, site)
        if rise_db is None or _is_large(rise_db):
            return "The band or antenna was changed after notice."
        return None

    def period_ends_on(self, duty: Duty, clock_started: date, calendar: BusinessCalendar) -> date:
        return calendar.add(clock_started, duty.days)

    def last_day_to_send(self, duty: Duty, start_on: date, calendar: BusinessCalendar) -> date:
        if not duty.holds_start:
            return start_on
        # Nobody is there to receive a notice on a weekend or holiday.
        return calendar.on_or_before(calendar.last_event_day(start_on, duty.days))

    def skipped_days(
        self, event: date, end: date, calendar: BusinessCalendar
    ) -> tuple[SkippedDay, ...]:
        return calendar.skipped(event, end)


def _modification(notified: Site, site: Site) -> Duty:
    rise_db, source = site.flux_increase_db, "predicted"
    if rise_db is None:
        rise_db, source = _estimated_rise_db(notified, site), "estimated"
    if rise_db is None:
        reason = (
            "The change in ground-level flux is not known. With a predicted rise of at most 1 dB, "
            "notice afterwards would be enough."
        )
        return Duty(Timing.ADVANCE, reason, MODIFICATION_DAYS)
    figure = f"The {source} change in ground-level flux since the last advance notice is"
    if _is_large(rise_db):
        reason = f"{figure} {rise_db:+.2f} dB, which is more than 1 dB."
        return Duty(Timing.ADVANCE, reason, MODIFICATION_DAYS)
    return Duty(Timing.AFTERWARDS, f"{figure} {rise_db:+.2f} dB, and the station does not move.")


def _estimated_rise_db(old: Site, new: Site) -> float | None:
    if not old.peak_eirp_w or not new.peak_eirp_w:
        return None
    shape = ("lower_mhz", "upper_mhz", "azimuth_pattern", "elevation_pattern", "downtilt_deg")
    pairs = ((getattr(old, name), getattr(new, name)) for name in shape)
    if any(was != now and not {was, now} & {None, ""} for was, now in pairs):
        return None
    rise_db = _db(new.peak_eirp_w, old.peak_eirp_w)
    if old.average_eirp_w and new.average_eirp_w:
        rise_db = max(rise_db, _db(new.average_eirp_w, old.average_eirp_w))
    was_m, now_m = old.antenna_height_m, new.antenna_height_m
    if was_m is not None and now_m is not None and now_m < was_m:
        return rise_db + 2 * _db(was_m, now_m) if now_m > 0 else None
    return rise_db


def _presumed_notified(before: Site, change: Change) -> Site:
    """Replays the history, so that several small rises cannot add up unnoticed."""
    notified_w = None
    for watts in change.earlier_powers_w:
        if notified_w is None or _is_large(_db(watts, notified_w)):
            notified_w = watts
    return replace(before, peak_eirp_w=notified_w or before.peak_eirp_w)


def _is_exempt(site: Site) -> bool:
    return site.peak_eirp_w is not None and site.peak_eirp_w < EXEMPT_BELOW_W


def _is_large(rise_db: float) -> bool:
    # Rounded, so that 30 dBW to 31 dBW is exactly 1 dB after its trip through watts.
    return round(rise_db, 4) > SMALL_RISE_DB


def _db(value: float, reference: float) -> float:
    return 10 * (math.log10(value) - math.log10(reference))


RULE = SdarsNotice()
