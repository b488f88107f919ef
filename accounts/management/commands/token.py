from typing import Any

from django.core.management.base import CommandParser

from accounts.management.commands._users import named_user
from accounts.services.tokens import add_token
from core import commands
from core.access import COMMAND_LINE


class Command(commands.Command):
    help = "Prints a new API token for a user."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--name", default="From the command line", help="what will use it")

    def handle(self, *args: Any, **options: Any) -> None:
        user = named_user(options["email"])
        _, secret = add_token(actor=COMMAND_LINE, user=user, name=options["name"])
        self.stdout.write(secret)
