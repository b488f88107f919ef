"""Where a case would stand had only its standing records been made, in the order they were."""

from dataclasses import dataclass, field
from datetime import datetime

from complaints.models.cases import Step
from complaints.models.work import Activity, ActivityKind, Remedy
from complaints.selectors.work import FIXED_STEPS, Work
from core.audit import topic_of
from core.models import Event

_STOPPED, _BEGUN = "shutdown.stopped", "complaint.investigating"
_LIFTED = ("shutdown.resumed", "shutdown.released")


@dataclass
class Replay:
    # For a closed case, the step from which it closed.
    step: Step = Step.NEW
    # Answers to "is it fixed?", given when no fix that stands had raised the question.
    unasked: list[Activity] = field(default_factory=list)
    # Remedies that had seemed to work, each with the answer that says otherwise.
    denied: list[tuple[int, Activity]] = field(default_factory=list)
    _fix: Activity | None = None
    _is_open: bool = True
    _stops: int = 0

    @property
    def is_fixed(self) -> bool:
        return self.step in FIXED_STEPS

    def take_remedy(self) -> None:
        if self._is_open and not (self._stops and self.is_fixed):
            self.step = Step.REMEDYING

    def take_activity(self, entry: Activity) -> None:
        match entry.kind:
            case ActivityKind.VISIT | ActivityKind.MEASUREMENT:
                self._begin()
            case ActivityKind.BELIEVED_FIXED:
                self.step, self._fix = Step.BELIEVED_FIXED, entry
            case ActivityKind.CONFIRMED | ActivityKind.NOT_FIXED:
                self._answer(entry)
            case ActivityKind.CLOSED:
                self._is_open = False
            case ActivityKind.REOPENED:
                self.step, self._is_open = Step.INVESTIGATING, True

    def _answer(self, entry: Activity) -> None:
        if not self.is_fixed:
            self.unasked.append(entry)
        elif self._is_open and entry.kind == ActivityKind.CONFIRMED:
            self.step = Step.CONFIRMED_FIXED
        elif self._is_open:
            self.step = Step.INVESTIGATING
            if self._fix and self._fix.remedy_id:
                self.denied.append((self._fix.remedy_id, entry))

    def _begin(self) -> None:
        if self.step == Step.NEW:
            self.step = Step.INVESTIGATING

    def take_event(self, event: Event, work: Work) -> None:
        if event.action == _BEGUN:
            self._begin()
            return
        self._stops += 1 if event.action == _STOPPED else -1
        shutdown = next((row for row in work.shutdowns if row.pk == event.object_id), None)
        if event.action == _STOPPED or not (shutdown and shutdown.fix and self.is_fixed):
            return
        if shutdown.fix.struck_because:
            # The silence was the only fix, and it has ended.
            self.step = Step.REMEDYING
        elif shutdown.resumed_on and self._is_open:
            self.step = Step.BELIEVED_FIXED


def replay(work: Work, until: datetime | None = None) -> Replay:
    events = Event.objects.filter(
        topic=topic_of(work.case), action__in=[_BEGUN, _STOPPED, *_LIFTED]
    ).order_by("id")
    records: list[Event | Remedy | Activity] = [*events, *work.remedies, *work.standing_activities]
    state = Replay()
    for record in sorted(records, key=_recorded_at):
        if until and _recorded_at(record) > until:
            break
        if isinstance(record, Event):
            state.take_event(record, work)
        elif isinstance(record, Activity):
            state.take_activity(record)
        else:
            state.take_remedy()
    return state


def _recorded_at(record: Event | Remedy | Activity) -> datetime:
    return record.at if isinstance(record, Event) else record.recorded_at
