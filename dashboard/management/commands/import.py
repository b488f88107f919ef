# ruff: noqa: N999 (Django names a command after its module)
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from core.access import COMMAND_LINE
from core.commands import Command as BaseCommand
from core.tables import Reading, Report, run_import
from dashboard.imports.terminal import progress_bar
from dashboard.kinds import IMPORT_KINDS, IMPORT_OPTIONS

SUBJECTS_SHOWN = 20


class Command(BaseCommand):
    help = "Imports a file: all of its rows, or none. Sends no mail."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=IMPORT_KINDS)
        parser.add_argument("file", type=Path, help="CSV, TSV, xlsx, xls, ods or an FCC file")
        parser.add_argument("--dry-run", action="store_true", help="check it all and save nothing")
        parser.add_argument("--sheet", default="", help="the sheet to read, if several would do")
        parser.add_argument("--encoding", default="", help="if not Unicode or Windows-1252")
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            type=_correction,
            metavar="HEADER=COLUMN",
            help="read a column of the file as this one; HEADER= leaves it out",
        )
        for name, option in IMPORT_OPTIONS.items():
            told = f"{option.help} {option.type.hint}.".replace("%", "%%")
            parser.add_argument(f"--{name.replace('_', '-')}", help=told)

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        if not path.is_file():
            raise CommandError(f"{path} is not a file." if path.exists() else f"{path} not found.")
        try:
            with progress_bar() as on_progress:
                report = run_import(
                    IMPORT_KINDS[options["kind"]],
                    path,
                    actor=COMMAND_LINE,
                    dry_run=options["dry_run"],
                    options={name: options[name] for name in IMPORT_OPTIONS},
                    reading=Reading(options["sheet"], options["encoding"], dict(options["column"])),
                    on_progress=on_progress,
                )
        except KeyboardInterrupt:
            raise CommandError("Stopped. The file was imported whole or not at all.") from None
        self._write_notes(report)
        if report.problem_count:
            raise CommandError(_refusal(path, report))
        outcome = "Imported" if report.saved else "Dry run, nothing saved"
        self.stdout.write(f"{outcome}: {report.counts}.")

    def _write_notes(self, report: Report) -> None:
        notes = [f"Note: {warning}" for warning in report.warnings]
        if unlisted := report.warning_count - len(report.warnings):
            notes.append(f"... and {unlisted:,} more notes.")
        for group in report.skipped:
            subjects = group.subjects[:SUBJECTS_SHOWN]
            more = ", ..." if group.count > len(subjects) else ""
            listed = f" ({', '.join(subjects)}{more})" if subjects else ""
            notes.append(f"Skipped {group.count:,}: {group.reason.rstrip('.')}{listed}.")
        for note in notes:
            self.stderr.write(note, style_func=str)


def _correction(text: str) -> tuple[str, str]:
    header, equals, column = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError('write it like "Day of call=received_date"')
    return header.strip(), column.strip()


def _refusal(path: Path, report: Report) -> str:
    count = report.problem_count
    lines = [f"Nothing was imported. {path.name} has {count:,} problem{'s' * (count > 1)}:"]
    lines += [f"  {problem}" for problem in report.problems]
    if unlisted := count - len(report.problems):
        lines.append(f"  ... and {unlisted:,} more.")
    if any(problem.row in (None, report.layout.header_row) for problem in report.problems):
        lines.append("For --sheet, --column and --encoding, see: rfdocket import --help")
    return "\n".join(lines)
