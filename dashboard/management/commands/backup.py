from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from core.commands import Command as BaseCommand
from dashboard.backups.saving import back_up


class Command(BaseCommand):
    help = "Writes the database and the stored files to one archive, while the product runs."
    needs_current_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--overwrite", action="store_true", help="replace a file of that name")

    def handle(self, *args: Any, **options: Any) -> None:
        file: Path = options["file"]
        if not file.parent.is_dir():
            raise CommandError(f"There is no folder {file.parent}.")
        if file.exists() and not file.is_file():
            raise CommandError(f"{file} is not a file.")
        if file.exists() and file.stat().st_size and not options["overwrite"]:
            raise CommandError(f"{file} exists. Choose another name, or add --overwrite.")
        manifest = back_up(file)
        for name in manifest.missing_files:
            self.stderr.write(f"The stored file {name} is missing, so the backup lacks it.")
        self.stderr.write(f"Saved {manifest} to {file}.", str)
