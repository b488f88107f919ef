"""What a new licensee does first."""

from dataclasses import dataclass

from django.urls import reverse

from accounts.models import Licensee
from complaints.selectors.cases import visible_cases
from core.access import Actor, Role, has_role
from dashboard.imports.selectors import own_kinds
from plans.models.plans import PlanService
from plans.selectors.plans import visible_plans
from stations.models.areas import AreaService, ServiceArea
from stations.models.sites import Transmitter
from stations.selectors.areas import active_on


@dataclass(frozen=True)
class FirstStep:
    title: str
    detail: str
    links: list[tuple[str, str]]
    is_done: bool


def first_steps(actor: Actor) -> list[FirstStep]:
    """Once there is a case to work on, only what a first plan would still lack."""
    if not has_role(actor, Role.STAFF):
        return []
    if visible_cases(actor).exists():
        return [step for step in license_steps(actor) if step.links and not step.is_done]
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
    return steps + (_planning(actor) if "plans" in kinds else [])


def _planning(actor: Actor) -> list[FirstStep]:
    plan = FirstStep(
        "Plan a new site or more power",
        "See who must be told, by when, and the earliest lawful start.",
        [("Add a plan", reverse("plan-add"))],
        is_done=visible_plans(actor).exists(),
    )
    return [*license_steps(actor), plan]


def license_steps(actor: Actor) -> list[FirstStep]:
    """Until these are done, no WCS plan can be cleared."""
    licensee = Licensee.objects.filter(pk=actor.licensee_id or 0).first()
    if licensee is None or not licensee.operates(PlanService.WCS):
        return []
    on_file = ServiceArea.objects.filter(active_on(licensee.today))
    sdars = on_file.filter(service=AreaService.SDARS)
    add_sdars = "Add its license", f"{reverse('area-add')}?service=SDARS"
    if first := sdars.first():
        add_sdars = "Add its contact", reverse("holder-contact", args=[first.holder_id])
    may_load = has_role(actor, Role.MANAGER)
    who = "" if may_load else " A manager does this."
    return [
        FirstStep(
            "Load the BRS and EBS licenses",
            f"They tell RF Docket who is owed 30 days' notice of a site.{who}",
            [("Import licenses", reverse("import-list"))] if may_load else [],
            is_done=on_file.exclude(service=AreaService.SDARS).exists(),
        ),
        FirstStep(
            "Add the satellite radio (SDARS) contact",
            f"Every SDARS licensee is owed notice, wherever the site is.{who}",
            [add_sdars] if may_load else [],
            is_done=sdars.exclude(holder__email="", holder__postal_address="").exists(),
        ),
    ]
