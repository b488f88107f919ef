"""Merging two records of one company."""

from django.db import transaction
from django.db.models import Q

from accounts.choices import SERVICES
from accounts.links import outdate_links_of
from accounts.models import Licensee
from complaints.handlers.cases import cases_near
from complaints.models.cases import Complaint, Party
from complaints.models.costs import Cost, LedgerEntry
from complaints.services.party_links import send_first_links
from core.access import Actor, require_admin
from core.chunks import chunks
from dashboard.merging import licensee_parts, licensee_records, steps
from dashboard.merging.plan_guard import easing_none
from dashboard.merging.redetermining import LicenseeSwap, Redetermination
from dashboard.merging.report import BATCH_SIZE, Report, states_of
from dashboard.merging.trust import TrustWatch, join_trusts
from plans.models.plans import Plan
from stations.selectors import effects


@transaction.atomic
def merge_licensees(*, actor: Actor, merged: Licensee, into: Licensee, reason: str) -> Report:
    require_admin(actor)
    merged, into = steps.lock_pair(merged, into, reason)
    report, case_ids = Report(), _cases_touched(merged, into)
    before = states_of(actor, case_ids)
    # What the merged licensee's users entered will count as entered by the survivor.
    guests = Party.objects.filter(complaint__licensee=into).exclude(licensee=into)
    trust = TrustWatch({*case_ids, *guests.values_list("complaint", flat=True)})
    cases = Redetermination(LicenseeSwap(merged, into), case_ids)
    _note_differences(report, merged, into)
    join_trusts(actor, report, merged, into)
    with easing_none(actor, Plan.objects.filter(licensee__in=(merged, into))):
        steps.retire(actor, merged, into, reason)
        steps.absorb(actor, merged, into, reason, _details_gained(merged, into))
        _end_links(report, merged, into)
        licensee_records.move_records(actor, report, merged, into)
    licensee_parts.move_parts(actor, report, merged, into)
    trust.hold_through(cases.finish, actor, report, {merged.pk: into.pk})
    for batch in chunks(case_ids, BATCH_SIZE):
        still_open = Party.objects.filter(complaint__in=batch, licensee=into, is_open=True)
        send_first_links(list(still_open.values_list("complaint", flat=True)))
    report.compare(actor, before)
    return report


def _cases_touched(merged: Licensee, into: Licensee) -> list[int]:
    entries = LedgerEntry.objects.filter(Q(licensee=merged) | Q(owed_to=merged))
    near = cases_near(set(effects.places_of(licensee__in=[merged.pk])))
    sources = (
        Party.objects.filter(licensee=merged).values_list("complaint", flat=True),
        Cost.objects.filter(paid_by=merged).values_list("complaint", flat=True),
        entries.values_list("complaint", flat=True),
        near.values_list("pk", flat=True),
        # With no position, a case is judged against all of its receiver's transmitters.
        Complaint.objects.filter(licensee=into, latitude=None).values_list("pk", flat=True),
    )
    return sorted({pk for ids in sources for pk in ids})


def _details_gained(merged: Licensee, into: Licensee) -> dict[str, object]:
    gained = steps.blanks_filled(merged, into, "frn", "postal_address", "phone", "time_zone")
    # No services means any, which a merge must not narrow to those of the other.
    if into.services or not into.transmitters.exists():
        both = {*merged.services, *into.services}
        gained["services"] = [name for name in SERVICES if name in both]
    return gained


def _note_differences(report: Report, merged: Licensee, into: Licensee) -> None:
    if merged.frn and into.frn and merged.frn != into.frn:
        report.notes.append(
            f"They have different FCC Registration Numbers, {merged.frn} and {into.frn}, so they "
            "may be two companies."
        )
    if merged.voluntary_policy != into.voluntary_policy:
        has = "has a" if into.voluntary_policy else "has no"
        report.notes.append(f"{into} {has} voluntary policy, and that now holds for both.")
    if merged.users.exists():
        report.notes.append(
            f"The users of {merged} keep their roles, and read all the cases, plans and mail of "
            f"{into}."
        )
    if into.users.exists():
        report.notes.append(f"The users of {into} read all the cases, plans and mail of {merged}.")


def _end_links(report: Report, merged: Licensee, into: Licensee) -> None:
    """A link is signed for its holder, and one that gets an account signs in instead."""
    ended = outdate_links_of(merged)
    if merged.users.exists():
        ended += outdate_links_of(into)
    if ended:
        report.notes.append(
            f"Links that were mailed to {merged} stop working. If {into} has no users, it is sent "
            "a link to each open case for which it has none."
        )
