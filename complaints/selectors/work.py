"""The work on a case, and where that leaves it."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import QuerySet

from complaints.models.cases import Closure, Complaint, Step
from complaints.models.work import (
    FELL_SHORT,
    PRESSING,
    Activity,
    ActivityKind,
    Attachment,
    Remedy,
    Reply,
    Result,
    Shutdown,
    ShutdownState,
)
from complaints.privacy.screens import on_trusted_cases
from complaints.privacy.veil import shown
from core.access import Actor

FIXED_STEPS = (Step.BELIEVED_FIXED, Step.CONFIRMED_FIXED)


def visible_replies(actor: Actor) -> QuerySet[Reply]:
    rows = Reply.objects.select_related("mail").defer("mail__raw").order_by("-id")
    ours = rows if actor.is_admin else rows.filter(licensee=actor.licensee_id)
    return on_trusted_cases(actor, ours)


def cases_with_unread(actor: Actor) -> QuerySet[Complaint]:
    ours = {"unread": True, "licensee": actor.licensee_id}
    waiting = [rows.objects.filter(**ours).values("complaint") for rows in (Reply, Activity)]
    cases = Complaint.objects.filter(pk__in=waiting[0].union(waiting[1])).order_by("id")
    return on_trusted_cases(actor, cases, "pk")


def answers_open_to(case: Complaint) -> tuple[ActivityKind, ...]:
    """What the complainant can say by their link: never the same thing twice in a row."""
    both = (ActivityKind.CONFIRMED, ActivityKind.NOT_FIXED)
    if case.step == Step.BELIEVED_FIXED:
        return both
    if case.step == Step.CONFIRMED_FIXED:
        return (ActivityKind.NOT_FIXED,)
    if case.closed_as != Closure.RESOLVED or case.erased_at:
        return ()
    verdicts = case.activities.filter(
        kind__in=[*both, ActivityKind.BELIEVED_FIXED], struck_because=""
    )
    last = verdicts.order_by("id").values_list("kind", flat=True).last()
    return tuple(kind for kind in both if kind != last)


@dataclass(frozen=True)
class Work:
    """The records of a case that the caller may see, oldest first. Each kind is read once."""

    case: Complaint

    @cached_property
    def activities(self) -> list[Activity]:
        return shown(self.case, self.case.activities.order_by("on", "id"))

    @cached_property
    def recorded_remedies(self) -> list[Remedy]:
        return shown(self.case, self.case.remedies.order_by("on", "id"))

    @cached_property
    def remedies(self) -> list[Remedy]:
        """Those that are not void."""
        return [remedy for remedy in self.recorded_remedies if not remedy.struck_because]

    @cached_property
    def attachments(self) -> list[Attachment]:
        rows = self.case.attachments.select_related("file").order_by("id")
        return list(rows.filter(licensee=self.case.veil.licensee_id) if self.case.veil else rows)

    @cached_property
    def shutdowns(self) -> list[Shutdown]:
        if not self.recorded_remedies:
            return []
        # Most cases have none, and a join is dearer to build than a second query is to run.
        rows = self.case.shutdowns.prefetch_related("transmitter__licensee", "answerable")
        return shown(self.case, rows.order_by("id"))

    @cached_property
    def advice(self) -> tuple[str, ...]:
        """The rule's letter of advice, if it has one and the reader may send it."""
        if self.case.veil or not self.case.law.owes_assistance:
            return ()
        return self.case.law.advice_letter(self.case.determination.found)

    @property
    def entries(self) -> list[Activity | Remedy]:
        both: list[Activity | Remedy] = [*self.activities, *self.recorded_remedies]
        return sorted(both, key=lambda entry: (entry.on, entry.recorded_at))

    @property
    def standing_activities(self) -> list[Activity]:
        return [activity for activity in self.activities if not activity.struck_because]

    @property
    def attempts(self) -> int:
        return sum(activity.kind == ActivityKind.ATTEMPT for activity in self.standing_activities)

    @property
    def pending(self) -> list[Remedy]:
        return [remedy for remedy in self.remedies if remedy.result == Result.PENDING]

    @property
    def remedies_fell_short(self) -> bool:
        return bool(self.remedies) and not self.pending and self.remedies[-1].result in FELL_SHORT

    @property
    def pressing(self) -> Shutdown | None:
        """The shutdown that waits for a stop or a decision."""
        return next((row for row in self.shutdowns if row.state in PRESSING), None)

    @property
    def stopped(self) -> list[Shutdown]:
        return [row for row in self.shutdowns if row.state == ShutdownState.STOPPED]

    def has_grounds(self, shutdown: Shutdown) -> bool:
        return self.case.law.has_shutdown and shutdown.rests_on_any(self.remedies)

    def is_confirmed_since(self, shutdown: Shutdown) -> bool:
        later = (row for row in self.standing_activities if row.recorded_at >= shutdown.recorded_at)
        return any(row.kind == ActivityKind.CONFIRMED for row in later)

    def fix_since(self, shutdown: Shutdown) -> Remedy | None:
        """The latest remedy that worked, of those recorded after the others had failed."""
        later = (row for row in reversed(self.remedies) if row.recorded_at >= shutdown.recorded_at)
        return next((row for row in later if row.result == Result.WORKED), None)
