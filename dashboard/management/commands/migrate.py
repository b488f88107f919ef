from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser
from django.core.management.commands import migrate
from django.utils import timezone

from core.commands import has_unapplied_migrations
from dashboard.backups import schema
from dashboard.backups.saving import back_up
from plans.services.refresh import refresh_unjudged_plans


class Command(migrate.Command):
    help = "Creates or upgrades the database, backing up first if it holds data."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--no-backup", action="store_true", help="upgrade without a backup")

    def handle(self, *args: Any, **options: Any) -> None:
        if schema.unknown(schema.applied()) and not options["prune"]:
            raise CommandError(
                "This database was written by a newer release of RF Docket. "
                "Install that release, or restore a backup made before it."
            )
        changes_nothing = options["plan"] or options["check_unapplied"]
        is_at_risk = options["app_label"] or has_unapplied_migrations()
        if is_at_risk and not (changes_nothing or options["no_backup"]) and schema.holds_data():
            folder = settings.RFDOCKET_HOME / "backups"
            folder.mkdir(exist_ok=True)
            file = folder / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.zip"
            self.stderr.write(f"Backing up to {file} before the upgrade...", str)
            back_up(file)
        super().handle(*args, **options)
        if is_at_risk and not changes_nothing and not has_unapplied_migrations():
            refresh_unjudged_plans()
