"""The object through which a loader learns about its import and reports on it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError

from core.tables import report
from core.tables.kinds import Row
from core.values import BadPosition, BadValue

if TYPE_CHECKING:
    from core.access import Actor

# A parsed row, a line number in a file of another format, or None for the file as a whole.
Where = Row | int | None
Position = tuple[float, float]
Progress = Callable[[str, int, int], None]


class ImportRun:
    def __init__(
        self,
        actor: Actor,
        *,
        file_name: str = "",
        options: Mapping[str, Any] | None = None,
        on_progress: Progress | None = None,
    ) -> None:
        self.actor = actor
        self.file_name = file_name
        self.options = dict(options or {})
        self.report = report.Report()
        # For each column that the file has: where it is in a row, and its header as written.
        self.headers: dict[str, tuple[int, str]] = {}
        self._on_progress = on_progress
        self._warned: set[str] = set()
        self._sampled: Counter[str] = Counter()
        self._skipped: dict[str, report.Skipped] = {}

    def has(self, column: str) -> bool:
        """Whether the file has the column at all. If not, leave the stored value alone."""
        return column in self.headers

    @property
    def failed(self) -> bool:
        """Whether anything has been refused, so that nothing will be saved."""
        return self.report.problem_count > 0

    def refuse(self, row: Where, column: str, cause: str, *, value: str = "") -> None:
        """Report a problem, with column "" for a whole row. The cell's text is looked up."""
        self.report.problem_count += 1
        if len(self.report.problems) >= report.MAX_PROBLEMS:
            return
        index, header = self.headers.get(column, (None, column))
        if not value and isinstance(row, Row) and index is not None and index < len(row.cells):
            value = row.cells[index]
        problem = report.Problem(cause, _number(row), header, report.quotable(value))
        self.report.problems.append(problem)

    @contextmanager
    def checking(self, row: Where, columns: Mapping[str, str] | None = None) -> Iterator[None]:
        """Turn a service's refusal into the row's problems. `columns` maps fields to columns."""
        try:
            yield
        except ValidationError as refusal:
            keyed = hasattr(refusal, "error_dict")
            for field, causes in (
                refusal.message_dict if keyed else {"": refusal.messages}
            ).items():
                column = "" if field == NON_FIELD_ERRORS else (columns or {}).get(field, field)
                for cause in causes:
                    self.refuse(row, column, cause)
        except PermissionDenied as refusal:
            self.refuse(row, "", str(refusal) or "You are not allowed to make this change.")
        except BadValue as refusal:
            self.refuse(row, refusal.part if isinstance(refusal, BadPosition) else "", str(refusal))

    def warn(self, text: str, row: Where = None) -> None:
        """Point out something that does not stop the import. The same text is shown once."""
        if text in self._warned:
            return
        self.report.warning_count += 1
        if len(self.report.warnings) < report.MAX_NOTES:
            self._warned.add(text)
            self.report.warnings.append(f"Row {_number(row)}: {text}" if row else text)

    def skip(self, reason: str, subject: str = "") -> None:
        """Count a record left out on purpose. They are listed by reason, with their subjects."""
        if reason not in self._skipped:
            self._skipped[reason] = report.Skipped(reason)
            self.report.skipped.append(self._skipped[reason])
        group = self._skipped[reason]
        group.count += 1
        if subject and len(group.subjects) < report.MAX_NOTES:
            group.subjects.append(subject)

    def added(
        self, row: Where, label: str, detail: str = "", *, at: Position | None = None
    ) -> None:
        """Count a new record. The preview maps it `at` a position, by default the row's own."""
        self.report.added += 1
        self._sample("added", row, label, detail, at)

    def changed(
        self, row: Where, label: str, detail: str = "", *, at: Position | None = None
    ) -> None:
        self.report.changed += 1
        self._sample("changed", row, label, detail, at)

    def unchanged(self, count: int = 1) -> None:
        self.report.unchanged += count

    def progress(self, done: int, total: int, step: str = "Importing") -> None:
        """Move the progress bar. The reader does this as a loader takes its batches."""
        if self._on_progress:
            self._on_progress(step, done, total)

    def _sample(
        self, action: str, row: Where, label: str, detail: str, at: Position | None
    ) -> None:
        if self._sampled[action] < report.MAX_SAMPLES:
            self._sampled[action] += 1
            self.report.samples.append(report.Sample(action, label, detail, _number(row)))
        if len(self.report.places) < report.MAX_PLACES:
            if at is None and isinstance(row, Row) and row.values.get("latitude") is not None:
                at = row["latitude"], row["longitude"]
            if at is not None:
                self.report.places.append(report.Place(action, label, float(at[0]), float(at[1])))


def _number(row: Where) -> int | None:
    return row.number if isinstance(row, Row) else row
