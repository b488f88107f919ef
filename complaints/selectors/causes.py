"""Who caused a change to the ledger: whoever changed a fact, not whoever noticed it later."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from accounts.models import User
from complaints.models.cases import Complaint, Determination
from complaints.models.costs import Cost, Standing
from core.access import COMMAND_LINE, PRODUCT, Actor
from core.audit import topic_of
from core.models import Event
from core.templatetags.figures import money
from rulebook.findings import Candidate, Finding
from stations.selectors import effects

_DETERMINED = ("complaint.logged", "complaint.imported", "determination.made")
_UNTRACED = "The case was determined again."


@dataclass(frozen=True)
class Cause:
    who: str
    what: str
    # None when nobody can be held to it, so that whoever loses must accept.
    licensee_id: int | None = None
    is_command_line: bool = False
    # It entered the costs that it moves, or was shown them first.
    knows_the_costs: bool = False

    def binds(self, licensee_id: int) -> bool:
        return self.is_command_line or self.licensee_id == licensee_id


def cause_of_act(actor: Actor, what: str) -> Cause:
    who = f"{actor} of {actor.licensee}" if isinstance(actor, User) else str(actor)
    return Cause(who, what, actor.licensee_id, actor == COMMAND_LINE)


def causes_of_events(events: Iterable[tuple[Event, str]]) -> list[Cause]:
    """One for each event, with the sentence that is given for it."""
    events = list(events)
    users = User.objects.select_related("licensee").in_bulk(
        {event.actor_id for event, _ in events if event.actor_id}
    )
    return [_cause_of_event(event, what, users.get(event.actor_id or 0)) for event, what in events]


def _cause_of_event(event: Event, what: str, user: User | None) -> Cause:
    cause, joins = Cause(event.actor_name, what), event.action == "volunteer.joined"
    if user:
        cause = cause_of_act(user, what)
    elif event.actor_id is None and event.actor_name == COMMAND_LINE.name:
        cause = cause_of_act(COMMAND_LINE, what)
    elif event.actor_id is None and joins:  # by its link
        cause = replace(cause, licensee_id=Standing.objects.get(pk=event.object_id).licensee_id)
    return replace(cause, knows_the_costs=joins)


def causes_of_cost(cost: Cost) -> list[Cause]:
    """Whoever recorded it, and whoever recorded its refund."""
    events = Event.objects.filter(
        topic=f"complaint:{cost.complaint_id}",
        action__in=("cost.added", "cost.refunded"),
        object_id=cost.pk,
    )
    what = f"A cost of {money(cost.amount)} was recorded, and has not been accepted."
    return causes_of_events((event, what) for event in events) or [Cause(PRODUCT.name, what)]


def causes_of_redetermination(actor: Actor, case: Complaint, old: Determination) -> list[Cause]:
    """Why the determination that has just been put in force, and audited, replaced `old`."""
    new = case.determination
    if new.overruled_by:
        return [cause_of_act(actor, "The determination was overruled.")]
    causes = causes_of_events(_changes_of_fact(case, old.found, new.found))
    if old.overruled_by:
        causes.append(cause_of_act(actor, "The overruling was withdrawn."))
    return causes or [Cause(cause_of_act(actor, _UNTRACED).who, _UNTRACED)]


def _changes_of_fact(case: Complaint, old: Finding, new: Finding) -> Iterator[tuple[Event, str]]:
    was, now = old.circumstances, new.circumstances
    # (topic, action) -> what such an event did
    sought = {(topic_of(case), "volunteer.joined"): "A licensee agreed to cover the case."}
    if was.offender_id != now.offender_id:
        what = "The source was identified." if now.offender_id else "The source was withdrawn."
        sought[topic_of(case), "offender.named"] = what
    if was != now._replace(offender_id=was.offender_id, ended_on=was.ended_on):
        sought[topic_of(case), "complaint.changed"] = "The facts of the case were corrected."
    elif was.offender_id != now.offender_id:  # an import names the source among the other facts
        sought[topic_of(case), "complaint.changed"] = "The source was changed."
    if was.ended_on != now.ended_on:
        sought[f"rule:{now.rule}", "rule.ended"] = "The rule's end date was changed."
    for one in _changed_transmitters(old, new):
        what = f"The records of {one.licensee_name}'s transmitter {one.name} were changed."
        sought |= {(f"transmitter:{one.station_id}", action): what for action in effects.ACTIONS}
    for party in set(old.covering) ^ set(new.covering):
        what = f"{party.name} changed its voluntary policy."
        sought[f"licensee:{party.id}", "licensee.changed"] = what
    events = Event.objects.filter(
        topic__in={topic for topic, _ in sought}, id__gt=_last_assessed(case)
    )
    for event in events.order_by("id"):
        is_beside_the_point = (
            event.action == "licensee.changed" and "voluntary_policy" not in event.after
        )
        if (event.topic, event.action) in sought and not is_beside_the_point:
            yield event, sought[event.topic, event.action]


def _changed_transmitters(old: Finding, new: Finding) -> list[Candidate]:
    """Those whose own facts differ. Their distances and levels also follow the complaint's."""

    def facts(one: Candidate) -> tuple[object, ...]:
        place = (one.tower_id, one.latitude, one.longitude)
        signal = (one.station_class, one.directional, one.pattern, one.full_watts, one.windows)
        return one.station_id, one.licensee_id, *place, *signal

    before, after = [facts(one) for one in old.candidates], [facts(one) for one in new.candidates]
    return [
        *(one for one in old.candidates if facts(one) not in after),
        *(one for one in new.candidates if facts(one) not in before),
    ]


def _last_assessed(case: Complaint) -> int:
    """The event of the previous determination that read the facts."""
    made = case.determinations.order_by("-id").values_list("overruled_by", "is_restated")
    events = Event.objects.filter(topic=topic_of(case), action__in=_DETERMINED).order_by("-id")
    earlier = zip(made[1:], events.values_list("id", flat=True)[1:], strict=False)
    return next((event_id for marks, event_id in earlier if not any(marks)), 0)
