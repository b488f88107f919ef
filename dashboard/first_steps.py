"""What a new licensee does first."""

from dataclasses import dataclass

from django.urls import reverse

from complaints.selectors.cases import visible_cases
from core.access import Actor, Role, has_role
from dashboard.imports.selectors import own_kinds
from plans.selectors.plans import visible_plans
from stations.models.sites import Transmitter


@dataclass(frozen=True)
class FirstStep:
    title: str
    detail: str
    links: list[tuple[str, str]]
    is_done: bool


def first_steps(actor: Actor) -> list[FirstStep]:
    """Nothing once there is a case to work on."""
    if not has_role(actor, Role.STAFF) or visible_cases(actor).exists():
        return []
    kinds = {kind.name for kind in own_kinds(actor)}
    ways_in = [("Add one", reverse("transmitter-add")), ("Import a file", reverse("import-list"))]
    if "fm-query" in kinds:
        ways_in.insert(0, ("Import from the FCC", reverse("upload-add", args=["fm-query"])))
    steps = [
        FirstStep(
            "Put your transmitters on file",
            "Add your neighbours on the same towers too: they may share the cost.",
            ways_in,
            is_done=Transmitter.objects.filter(licensee=actor.licensee_id or 0).exists(),
        ),
        FirstStep(
            "Log a complaint",
            "Who must pay, and why, appears as you type.",
            [("Log one", reverse("complaint-add"))],
            is_done=False,
        ),
    ]
    if "plans" in kinds:
        steps.append(
            FirstStep(
                "Plan a new site or more power",
                "See who must be told, by when, and the earliest lawful start.",
                [("Add a plan", reverse("plan-add")), ("Import licences", reverse("import-list"))],
                is_done=visible_plans(actor).exists(),
            )
        )
    return steps
