"""47 CFR 27.58(e): 30 days' notice to BRS/EBS licensees."""

from datetime import date, timedelta

from rulebook import downconverters
from rulebook.business_days import BusinessCalendar
from rulebook.catalogue import Reading, RuleText
from rulebook.notices.facts import Change, Duty, Kind, Site, Timing
from rulebook.notices.rule import NoticeRule

NOTICE_DAYS = 30

TEXT = RuleText(
    citation="27.58(e)",
    title="Notice to BRS/EBS licensees",
    summary=(
        "At least 30 days before operating from a new site or with increased power, a WCS licensee "
        "gives its technical parameters to every BRS/EBS licensee in or through whose service area "
        "it will operate. There is no cut-off date and no 50 W floor, and recipients have no veto."
    ),
    edition="62 FR 16498 (1997), as amended at 69 FR 72034 (2004)",
    services=("WCS",),
    readings=tuple(
        Reading("27.58(e)", text)
        for text in (
            "Any new transmitter, move or rise in peak EIRP above the last on-air power needs "
            "notice. A cut in power does not. A position within 1 m of the old one is no move.",
            "A site's reach is the larger of its −34 dBW/m² radius and its stated coverage radius, "
            "plus the path to the far end of a fixed link. Every BRS/EBS licensee or lessee whose "
            "active service area touches the reach is a recipient.",
            "When in doubt, notify. Circles are not cut where they overlap, and county outlines "
            "get a 2 km margin. A recipient caught only by the margin is marked so. A licence "
            "whose area is unknown is listed for a person to decide.",
            "Notice is given on the day, at the tower, that the mail server accepts it, or on the "
            "recorded day of posting or handing over. A permanent bounce undoes that.",
            "The earliest lawful start is 30 days after the last recipient was given notice, and "
            "is unset while one is outstanding.",
            "An empty table is not nobody to notify, since BRS licenses cover nearly the whole "
            "country. With no recipient on file, a start waits for a manager's attestation.",
            "Whoever was a recipient on any day up to the start stays one for that day. A license "
            "that ends on June 10 frees no start before June 11.",
            "Raising the power or moving the site after notice needs a new notice.",
            "The rule does not list the technical parameters. Coordinates, peak EIRP, band and "
            "antenna height are required; the rest of the 27.72 list goes in where known.",
        )
    ),
)

_DUE = {
    Kind.NEW: "This is a new transmission site.",
    Kind.MOVE: "A move makes a new transmission site.",
    Kind.RISE: "The peak EIRP rises above the last on-air power.",
}
_NOT_DUE = {
    Kind.CUT: "A cut in power needs no notice.",
    Kind.OTHER: "The site does not move and its peak EIRP does not rise.",
}


class BrsEbsNotice(NoticeRule):
    text = TEXT
    audience = "BRS/EBS licensees"
    audience_services = ("BRS", "EBS")
    runs_from_receipt = False
    day_unit = "days"
    may_have_nobody = True
    purpose = (
        "Our records show that you hold or lease a BRS or EBS licence in or through whose service "
        "area we intend to operate."
    )
    request = (
        "The rule expects WCS and BRS/EBS licensees to coordinate voluntarily and in good faith to "
        "avoid interference. Please acknowledge this notice, and tell us of any concern."
    )

    def _duty(self, change: Change) -> Duty:
        kind = change.kind
        if kind in _DUE:
            return Duty(Timing.ADVANCE, _DUE[kind], NOTICE_DAYS)
        return Duty(Timing.NONE, _NOT_DUE[kind])

    def reach_m(self, site: Site) -> float:
        contour_m = float(downconverters.RULE.reach_m(site.peak_eirp_w or 0.0))
        return max(contour_m, (site.coverage_km or 0.0) * 1000)

    def period_ends_on(self, duty: Duty, clock_started: date, calendar: BusinessCalendar) -> date:
        return clock_started + timedelta(days=duty.days)

    def last_day_to_send(self, duty: Duty, start_on: date, calendar: BusinessCalendar) -> date:
        return start_on - timedelta(days=duty.days)


RULE = BrsEbsNotice()
