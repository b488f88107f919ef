from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import transaction

from accounts import selectors
from accounts.services.contact_changes import confirm_contact
from core import commands
from core.access import COMMAND_LINE


class Command(commands.Command):
    help = "Confirms, for all licensees, an address that a third party entered."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--licensee", required=True, help="whose contact it is")

    def handle(self, *args: Any, **options: Any) -> None:
        licensee = selectors.find_licensee(options["licensee"])
        if licensee is None:
            raise CommandError(f"No licensee is named “{options['licensee']}”.")
        address = options["email"].strip().lower()
        found = [one for one in licensee.contacts.exclude(email="") if one.email.lower() == address]
        if not found:
            raise CommandError(f"{licensee} has no contact with the address “{address}”.")
        with transaction.atomic():
            for contact in found:
                confirm_contact(actor=COMMAND_LINE, contact=contact, version=contact.version)
        self.stdout.write(f"{address} is confirmed as {licensee}'s address.")
