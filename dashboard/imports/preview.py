"""What an upload's page shows."""

from typing import Any

from core.maps import Map
from core.tables import Report
from core.tables.report import MAX_PLACES
from dashboard.imports import progress, work
from dashboard.models.imports import Upload

PROBLEMS_SHOWN = 200
LABELS_SHOWN = 10
TONES = {
    Upload.State.CHECKING: "info",
    Upload.State.REFUSED: "bad",
    Upload.State.READY: "info",
    Upload.State.IMPORTING: "info",
    Upload.State.IMPORTED: "good",
    Upload.State.STOPPED: "bad",
}


def preview_of(upload: Upload) -> dict[str, Any]:
    state, report = work.state_of(upload), upload.report
    shown = {"upload": upload, "state": state, "tone": TONES[state]}
    if state in Upload.BUSY:
        return shown | {"step": progress.read_step(upload.progress_path)}
    if report is None or state == Upload.State.STOPPED:
        return shown
    problems = report.problems[:PROBLEMS_SHOWN]
    return shown | {
        "report": report,
        "map": _map_of(report),
        "file_problems": [problem for problem in problems if not problem.row],
        "row_problems": [problem for problem in problems if problem.row],
        "refused_rows": len({problem.row for problem in report.problems if problem.row}),
        "unshown_problems": report.problem_count - len(problems),
        "map_is_partial": len(report.places) == MAX_PLACES,
        "unshown_samples": report.added + report.changed - len(report.samples),
    }


def _map_of(report: Report) -> Map | None:
    if not report.places:
        return None
    drawing = Map("The positions in the file")
    for place in report.places:
        is_new = place.action == "added"
        drawing.marker(
            place.latitude,
            place.longitude,
            place.label,
            tone="good" if is_new else "warn",
            legend="To add" if is_new else "To change",
            detail=f"Will be {place.action}",
            labelled=len(report.places) <= LABELS_SHOWN,
        )
    return drawing
