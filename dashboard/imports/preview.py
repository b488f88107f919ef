"""What an upload's page shows."""

from typing import Any

from dashboard.imports import progress, work
from dashboard.models.imports import Upload

PROBLEMS_SHOWN = 200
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
        "file_problems": [problem for problem in problems if not problem.row],
        "row_problems": [problem for problem in problems if problem.row],
        "refused_rows": len({problem.row for problem in report.problems if problem.row}),
        "unshown_problems": report.problem_count - len(problems),
        "unshown_samples": report.added + report.changed - len(report.samples),
    }
