from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from accounts import selectors
from accounts.models import Licensee
from accounts.near_misses import NearMisses
from accounts.services import licensees, people
from core import commands
from core.access import COMMAND_LINE, Role


class Command(commands.Command):
    help = "Adds a user and prints a link for setting the password. Sends no mail."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--licensee", required=True, help="its name; added if it is new")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--admin", action="store_true", help="also an administrator")
        parser.add_argument("--name", default="", help="the user's own name")

    def handle(self, *args: Any, **options: Any) -> None:
        with transaction.atomic():
            known = selectors.find_licensee(options["licensee"])
            user, url = people.invite(
                actor=COMMAND_LINE,
                licensee=known
                or licensees.add_licensee(actor=COMMAND_LINE, name=options["licensee"]),
                email=options["email"],
                name=options["name"],
                role=options["role"],
                is_admin=options["admin"],
                by_hand=True,
            )
        if not known:
            others = Licensee.objects.exclude(pk=user.licensee_id).values_list("name", flat=True)
            similar = NearMisses(others).find(user.licensee.name)
            hint = f" “{similar}” was already on file." if similar else ""
            self.stderr.write(f"“{user.licensee}” is a new licensee.{hint}", str)
        self.stdout.write(url)
