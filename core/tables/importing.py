"""Runs an import: all of its rows, or none."""

import logging
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from django.db import IntegrityError, transaction

from core.access import Actor
from core.actions import action
from core.tables import limits
from core.tables.cells import Style
from core.tables.kinds import ImportKind
from core.tables.layout import Reading, find_table
from core.tables.report import BadFile, Report
from core.tables.rows import RowReader
from core.tables.run import ImportRun, Progress
from core.tables.sources import open_sheets
from core.tables.survey import survey
from core.values import BadValue

logger = logging.getLogger(__name__)


@action()
def run_import(
    kind: ImportKind,
    path: Path,
    *,
    actor: Actor,
    dry_run: bool = False,
    options: Mapping[str, object] | None = None,
    reading: Reading | None = None,
    file_name: str = "",
    on_progress: Progress | None = None,
    before_commit: Callable[[Report], None] | None = None,
) -> Report:
    """Every fault of the file is in the report, and nothing is saved if there is one.

    A dry run is the real run rolled back, so it meets every check that the real one would.
    """
    run = ImportRun(actor, file_name=file_name or path.name, on_progress=on_progress)
    try:
        run.options = parse_options(kind, options or {})
        limits.check_size(path.stat().st_size)
        # The file is opened and surveyed first, so that no lock is held meanwhile.
        with _loader(run, kind, path, reading or Reading()) as load, transaction.atomic():
            _load(run, kind, load)
            run.report.saved = not (dry_run or run.failed)
            if not run.report.saved:
                transaction.set_rollback(True)
            elif before_commit:
                before_commit(run.report)
    except BadFile as fault:
        run.refuse(None, "", str(fault))
    except (zipfile.BadZipFile, zlib.error):
        run.refuse(None, "", "The zip archive is damaged. Download or save it again.")
    except IntegrityError:
        logger.warning("An import of %s broke a constraint", kind.name, exc_info=True)
        run.report.saved = False
        run.refuse(None, "", "A record in the file clashes with one just saved. Import it again.")
    run.report.problems.sort(key=lambda problem: problem.row or 0)
    return run.report


def parse_options(kind: ImportKind, given: Mapping[str, object]) -> dict[str, Any]:
    """Every option of the kind, from text or from values already parsed."""
    options = {option.name: option for option in kind.options}
    texts = {name: str(value).strip() for name, value in given.items() if value not in (None, "")}
    if unknown := sorted(set(texts) - set(options)):
        raise BadFile(f"An import of {kind.name} has no option {unknown[0]}.")
    parsed = {}
    for name, option in options.items():
        try:
            value = option.type.read(texts[name], Style()) if name in texts else None
        except BadValue as refusal:
            raise BadFile(f"Option {name}, value “{texts[name]}”: {refusal}") from None
        parsed[name] = option.empty if value is None else value
    return parsed


@contextmanager
def _loader(
    run: ImportRun, kind: ImportKind, path: Path, reading: Reading
) -> Iterator[Callable[[], None] | None]:
    """The kind's loader with its input, or None if the header leaves no row readable."""
    run.progress(0, 0, "Reading")
    if kind.load is None:
        yield kind.load_file and partial(kind.load_file, run, path)
        return
    with open_sheets(path, reading.encoding, run.warn) as sheets:
        table = find_table(run, sheets, kind, reading)
        if run.failed:
            yield None
            return
        surveyed = survey(run, table)
        if not surveyed.rows:
            run.warn("The file has a header and no rows.")
        yield partial(kind.load, run, RowReader(run, table, kind.columns, surveyed).batches())


def _load(run: ImportRun, kind: ImportKind, load: Callable[[], None] | None) -> None:
    with run.checking(None):
        if load:
            load()
        if kind.afterwards and not run.failed and (run.report.added or run.report.changed):
            for sentence in kind.afterwards(run.actor):
                run.warn(sentence)
