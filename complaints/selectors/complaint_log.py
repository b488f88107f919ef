"""A station's complaints over a period, each with what was done about it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db.models import Min, Q, prefetch_related_objects
from django.utils import timezone

from complaints.assessing import Assessor
from complaints.models.cases import Closure, Complaint, Outcome
from complaints.models.work import ActivityKind, Remedy, Result, ShutdownState
from complaints.privacy.veil import Veil
from complaints.selectors.cases import visible_cases
from complaints.selectors.splits import determinations_in_force
from complaints.selectors.unlisted import cut_from
from core.access import Actor
from core.chunks import chunks
from rulebook.findings import Candidate, Finding
from rulebook.network import NEAREST_WITHIN_M
from stations import boxes
from stations.models.sites import FIRST_DAY, Transmitter

_BATCH = 500
# Its day, when it was written down, what it was, and the typed details.
_Action = tuple[date, datetime, str, str]


@dataclass(frozen=True)
class LogRequest:
    transmitter: Transmitter
    first: date
    last: date
    # Leaves out names and addresses, and all typed text, which may repeat them.
    anonymous: bool = False


@dataclass(frozen=True)
class LogRow:
    id: int
    reference: str
    received_date: date
    complainant: str
    address: str
    complaint: str
    distance_m: int | None
    determination: str
    first_contact_date: date | None
    actions: list[str]
    status: str
    closed_date: date | None


def log_request(
    transmitter: Transmitter,
    first: date | None = None,
    last: date | None = None,
    anonymous: bool = False,
) -> LogRequest:
    """With no dates, the period is the station's whole life."""
    last = last or transmitter.tower.today
    if first is None:
        began = transmitter.power_changes.aggregate(day=Min("effective_date"))["day"]
        first = min(began or FIRST_DAY, last)
    if first > last:
        raise ValidationError({"last": "The period ends before it begins."})
    return LogRequest(transmitter, first, last, anonymous)


def complaint_log(actor: Actor, asked: LogRequest) -> Iterator[LogRow]:
    """Oldest first, and only the cases that the actor may see."""
    station = asked.transmitter
    near = boxes.around(station.latitude, station.longitude, NEAREST_WITHIN_M)
    if not actor.is_admin:
        # Moving the station until a case dropped out of the box would place that case.
        near |= ~Q(licensee=actor.licensee_id)
    cases = (
        visible_cases(actor)
        .filter(near | Q(latitude=None) | Q(offending_transmitter=station))
        .filter(received_date__range=(asked.first, asked.last))
        .defer("search_text")
        .order_by("received_date", "id")
        .iterator(_BATCH)
    )
    assessor, veil = Assessor(), Veil.of(actor)
    for batch in map(veil.over, chunks(cases, _BATCH)):
        in_force = determinations_in_force([case.pk for case in batch if not case.veil])
        findings = [(case, in_force[case.pk].found) for case in batch if not case.veil]
        distances = dict(cut_from(findings, station, assessor))
        distances |= {case.pk: None for case in batch if _is_withheld_on(case, station)}
        for case, finding in findings:
            if candidate := _as_party_to(finding, station):
                distances[case.pk] = candidate.distance_m
        found = [case for case in batch if case.pk in distances]
        prefetch_related_objects(found, "activities", "remedies", "costs", "shutdowns__transmitter")
        _cover_work([case for case in found if case.veil], veil)
        yield from (_row(case, distances[case.pk], asked.anonymous) for case in found)


def stations_logging(case: Complaint) -> set[int]:
    """The ids of the transmitters in whose logs the case is."""
    finding = case.determination.found
    ids = (each.station_id for each in finding.candidates)
    return {pk for pk in ids if _as_party_to(finding, Transmitter(pk=pk))}


def _cover_work(cases: list[Complaint], veil: Veil) -> None:
    """Puts copies in place of the prefetched records, with a few queries for all the cases."""
    for name in ("activities", "remedies", "shutdowns"):
        rows = [row for case in cases for row in getattr(case, name).all()]
        for row, covered in zip(rows, veil.cover(rows), strict=True):
            vars(row).update(vars(covered))


def _is_withheld_on(case: Complaint, station: Transmitter) -> bool:
    """Which stations reach the complainant is withheld, so all on the reader's tower list it."""
    if case.veil is None or case.law.service != station.service:
        return False
    own = case.veil.licensee_id, case.determination.readers_tower_id
    return own == (station.licensee_id, station.tower_id)


def _as_party_to(finding: Finding, station: Transmitter) -> Candidate | None:
    """A complaint that nobody owes for still belongs in the log of the likeliest station."""
    # By the licensee that it had then, which may since have been merged into another.
    owners = {each.licensee_id for each in finding.candidates if each.station_id == station.pk}
    own = [each for each in finding.candidates if each.licensee_id in owners]
    for each in own:
        involved = each.is_offender or each.station_id in finding.sharing_ids
        if each.station_id == station.pk and (involved or each.may_cover or each is own[0]):
            return each
    return None


def _row(case: Complaint, distance_m: float | None, anonymous: bool) -> LogRow:
    reached = (ActivityKind.CALL, ActivityKind.VISIT)
    contacts = [a.on for a in case.activities.all() if a.kind in reached and not a.struck_because]
    return LogRow(
        id=case.pk,
        reference=case.reference,
        received_date=case.received_date,
        complainant="" if anonymous else case.complainant,
        address="" if anonymous else case.address,
        complaint="" if anonymous else case.description,
        distance_m=None if distance_m is None else round(distance_m),
        determination=_determination(case),
        first_contact_date=min(contacts, default=None),
        actions=[
            f"{day}: {what}" + (f". {' '.join(text.split())}" if text and not anonymous else "")
            for day, _, what, text in sorted(_actions(case), key=lambda action: action[:2])
        ],
        status=_status(case),
        closed_date=case.closed_date,
    )


def _determination(case: Complaint) -> str:
    covered = ", covered voluntarily" if case.is_covered else ""
    return f"{Outcome(case.outcome).label} under {case.rule}{covered}"


def _status(case: Complaint) -> str:
    if case.is_open:
        return f"Open: {case.get_step_display().lower()}"
    if case.closed_as == Closure.IMPORTED:
        return "Closed"
    return f"Closed: {case.get_closed_as_display().lower()}"


def _actions(case: Complaint) -> Iterator[_Action]:
    for entry in case.activities.all():
        if not entry.struck_because:
            yield entry.on, entry.recorded_at, str(entry), entry.text
    remedies = [remedy for remedy in case.remedies.all() if not remedy.struck_because]
    for remedy in remedies:
        result = (
            "result awaited" if remedy.result == Result.PENDING else remedy.get_result_display()
        )
        text = f"{remedy.text} {remedy.result_text}".strip()
        yield remedy.on, remedy.recorded_at, f"{remedy} ({result.lower()})", text
    # An import brings no remedies, so their cost is the only sign that there was one.
    for cost in case.costs.all():
        if cost.imported and not cost.voided:
            yield cost.spent_on, case.logged_at, "A remedy was paid for (day not recorded)", ""
    yield from _shutdown_actions(case, remedies)


def _shutdown_actions(case: Complaint, remedies: list[Remedy]) -> Iterator[_Action]:
    for row in case.shutdowns.all():
        if row.state == ShutdownState.VOID:
            continue
        if row.rests_on_any(remedies):
            yield row.on, row.recorded_at, "No remedy left", row.reason
        if row.decision:
            decided = f"Manager's decision: {row.get_decision_display().lower()}"
            yield row.decided_on or row.on, row.recorded_at, decided, row.decision_reason
        if row.stopped_on:
            yield row.stopped_on, row.recorded_at, f"{row.transmitter} stopped operating", ""
        if row.resumed_on:
            yield row.resumed_on, timezone.now(), f"{row.transmitter} went back on the air", ""
