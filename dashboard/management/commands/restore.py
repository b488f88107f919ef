from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from core.commands import Command as BaseCommand
from dashboard.backups.restoring import restore


class Command(BaseCommand):
    help = "Brings back the database and the stored files from a backup. Stop the product first."
    needs_current_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--overwrite", "--force", action="store_true", help="replace the data that is here"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        for line in restore(options["file"], overwrite=options["overwrite"]):
            self.stderr.write(line, str)
