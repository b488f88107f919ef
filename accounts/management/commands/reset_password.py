from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from accounts.management.commands._users import named_user
from accounts.services import passwords, second_factor
from core import commands
from core.access import COMMAND_LINE


class Command(commands.Command):
    help = "Prints a link for setting a user's password. Sends no mail."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument(
            "--two-step", action="store_true", help="also turn off two-step sign-in"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        user = named_user(options["email"])
        with transaction.atomic():
            if options["two_step"] and second_factor.is_on(user):
                second_factor.reset(actor=COMMAND_LINE, user=user)
            url = passwords.send_password_link(actor=COMMAND_LINE, user=user, by_hand=True)
        self.stdout.write(url)
