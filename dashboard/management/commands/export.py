from argparse import ArgumentParser
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from core.access import COMMAND_LINE
from core.commands import Command as BaseCommand
from core.tables.writers import FORMATS
from dashboard.imports.terminal import counted
from dashboard.kinds import EXPORT_KINDS


class Command(BaseCommand):
    help = "Writes every record of a kind to standard output, as UTF-8 CSV with a header."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=EXPORT_KINDS)
        parser.add_argument("--format", choices=FORMATS, help="by default as --output ends, or csv")
        parser.add_argument("--output", type=Path, help="a file to write instead")

    def handle(self, *args: Any, **options: Any) -> None:
        kind, output = EXPORT_KINDS[options["kind"]], options["output"]
        ending = output.suffix[1:].lower() if output else ""
        format = FORMATS.get(options["format"] or ending, FORMATS["csv"])
        if format not in kind.formats:
            raise CommandError(f"{format.label} is for places, and {kind.name} have no position.")
        if format.name == "xlsx" and not output and self.stdout.isatty():
            raise CommandError("A workbook cannot be shown here. Name a file with --output.")
        rows = kind.rows(COMMAND_LINE, kind.select(COMMAND_LINE))
        # Rows scrolling past are their own sign of progress.
        is_watched = not output and self.stdout.isatty()
        content = format.write(kind.table(rows if is_watched else counted(rows, "Exporting")))
        if output:
            _write_whole(output, content)
        else:
            self._write_out(content)

    def _write_out(self, content: Iterable[bytes]) -> None:
        """As bytes where possible, so that the terminal's own encoding has no say."""
        binary = getattr(self.stdout, "buffer", None)
        for chunk in content:
            if binary:
                binary.write(chunk)
            else:
                self.stdout.write(chunk.decode(), ending="")
        self.stdout.flush()


def _write_whole(path: Path, content: Iterable[bytes]) -> None:
    """A failure midway leaves no half file, and an earlier file of that name as it was."""
    if path.exists() and not path.is_file():
        raise CommandError(f"{path} is not a file.")
    unfinished = path.with_name(f"{path.name}.part")
    try:
        with unfinished.open("wb") as file:
            file.writelines(content)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
