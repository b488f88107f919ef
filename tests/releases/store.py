"""Stores this release's data set: `python -m tests.releases.store VERSION`.

It is the demo once its mail has gone, with one attachment: a backup, and what it exported then.
"""

import sys
import tempfile
from pathlib import Path

from tests.support.install import Install
from tests.support.processes import wait_for

RELEASES = Path(__file__).parent
# Those whose rows do not change with the day on which they are read.
KINDS = ("transmitters", "complaints", "determinations", "shares", "recipients", "service-areas")
ATTACHED = b"Measured at the roof: -11.5 dBm\n"
_ATTACH = f"""
from django.core.files.base import ContentFile
from complaints.models.cases import Complaint
from complaints.services.work.attachments import attach_files
from core.access import COMMAND_LINE
case = Complaint.objects.get(reference="RF-1002")
attach_files(actor=COMMAND_LINE, case=case, uploads=[ContentFile({ATTACHED!r}, "readings.txt")])
"""
_IS_BUSY = """
from core.models import Event
from notifications.models import Message
print(Event.objects.filter(pending=True).count() + Message.objects.exclude(due_at=None).count())
"""


def store(version):
    folder = RELEASES / version
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        server, demo = Install(Path(scratch)), Install(Path(scratch) / "demo")
        try:
            server.serve("--demo")
            demo.python(_ATTACH)
            wait_for(lambda: demo.python(_IS_BUSY).strip() == "0")
        finally:
            server.close()
        # A key from the environment stays out of the archive.
        demo.run("backup", folder / "backup.zip", RFDOCKET_SECRET_KEY="not stored" * 6)
        for kind in KINDS:
            demo.run("export", kind, "--output", folder / f"{kind}.csv")


if __name__ == "__main__":
    store(sys.argv[1])
