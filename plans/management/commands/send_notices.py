from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any

from django.core.management.base import CommandError
from django.db.models import Q

from core.access import COMMAND_LINE
from core.commands import Command as BaseCommand
from core.text import name_key
from plans.models.plans import OPEN, Plan, Status
from plans.selectors.plans import visible_plans
from plans.services.sending import send_notices


class Command(BaseCommand):
    help = "Approve plans and queue their notices. What has been sent is not sent again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("plans", nargs="*", metavar="PLAN", help="the name of a plan")
        parser.add_argument("--all", action="store_true", help="every plan that is not finished")
        parser.add_argument("--licensee", metavar="NAME", help="only this licensee's plans")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["all"] == bool(options["plans"]):
            raise CommandError("Name one or more plans, or give --all.")
        plans = visible_plans(COMMAND_LINE)
        if licensee := options["licensee"]:
            plans = plans.filter(licensee__name_key=name_key(licensee))
            if not plans.exists():
                raise CommandError(f"No licensee named {licensee} has any plans.")
        if options["all"]:
            unfinished = Q(status__in=OPEN) | Q(status=Status.ON_AIR, outstanding__gt=0)
            chosen = list(plans.filter(unfinished))
        else:
            names = options["plans"]
            chosen = [_only(name, list(plans.filter(name_key=name_key(name)))) for name in names]
        sent = send_notices(actor=COMMAND_LINE, plans=chosen)
        for warning in sent.warnings:
            self.stderr.write(f"Warning: {warning}", self.style.WARNING)
        on_paper = sum(notice.is_on_paper for notice in sent.notices)
        self.stdout.write(
            f"Plans approved: {len(set(chosen)):,}. "
            f"Messages queued: {len(sent.notices) - on_paper:,}. Letters to post: {on_paper:,}."
        )


def _only(name: str, found: Sequence[Plan]) -> Plan:
    if not found:
        raise CommandError(f"No plan is named {name}.")
    if len(found) > 1:
        owners = ", ".join(sorted(plan.licensee.name for plan in found))
        raise CommandError(f"{name} is ambiguous: {owners} each have one. Add --licensee NAME.")
    return found[0]
