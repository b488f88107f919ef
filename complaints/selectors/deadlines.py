from datetime import date

from django.db.models import Exists, OuterRef, QuerySet

from complaints.models.cases import Closure, Complaint, Party, Step
from complaints.models.deadlines import Target, TargetState
from complaints.models.work import CONTACTS, ActivityKind
from complaints.selectors.work import FIXED_STEPS
from core.access import Actor

# Work that the complainant would know of. Opening an investigation is no response to them.
_RESPONSES = (*CONTACTS, ActivityKind.VISIT, ActivityKind.BELIEVED_FIXED)


def visible_targets(actor: Actor) -> QuerySet[Target]:
    return _all() if actor.is_admin else own_targets(actor)


def own_targets(actor: Actor) -> QuerySet[Target]:
    """Those of the actor's licensee, on cases that it may still see."""
    own = actor.licensee_id or 0
    part = Party.objects.filter(complaint=OuterRef("complaint"), licensee=own, disclosed=True)
    return _all().filter(Exists(part), licensee=own)


def open_targets(actor: Actor) -> QuerySet[Target]:
    return own_targets(actor).filter(state=TargetState.OPEN)


def first_response_on(case: Complaint) -> date | None:
    activities = case.activities.filter(kind__in=_RESPONSES, struck_because="")
    remedies = case.remedies.filter(struck_because="")
    days = activities.values_list("on", flat=True).union(remedies.values_list("on"))
    return min(days, default=None)


def fixed_on(case: Complaint) -> date | None:
    """The day of the fix that still stands, if one does."""
    is_resolved = case.step == Step.CLOSED and case.closed_as == Closure.RESOLVED
    if case.step not in FIXED_STEPS and not is_resolved:
        return None
    kinds = (ActivityKind.BELIEVED_FIXED, ActivityKind.CONFIRMED)
    entries = case.activities.filter(kind__in=kinds, struck_because="").order_by("-id")
    last = entries.filter(kind=ActivityKind.BELIEVED_FIXED).first() or entries.first()
    return last.on if last else case.closed_date


def _all() -> QuerySet[Target]:
    return Target.objects.select_related("complaint", "licensee").order_by("due_on", "id")
