from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.db.models import Count

from core.commands import Command as BaseCommand
from dashboard import sweep
from notifications.models import Message
from notifications.outgoing.delivery import make_all_due


class Command(BaseCommand):
    help = "Runs one pass: follows up changes, raises reminders, reads and sends mail."
    is_one_action = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--retry-now", action="store_true", help="send delayed mail without waiting its turn"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["retry_now"]:
            make_all_due()
        failures = sweep.run()
        unsent = Message.objects.filter(due_at__isnull=False).values_list("state").order_by("state")
        if counts := [f"{count:,} {state}" for state, count in unsent.annotate(Count("id"))]:
            self.stderr.write(f"Mail still unsent: {', '.join(counts)}.", str)
        if failures:
            raise CommandError(f"These steps failed, and the rest ran: {'; '.join(failures)}.")
