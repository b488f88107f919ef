"""Stores this release's data set: `python -m tests.releases.store VERSION`.

It is the demo once its mail has gone, with one attachment: a backup, and what it exported then.
A second backup, which holds the demo's throwaway key, goes with the links that its mail carried.
"""

import sys
import tempfile
from contextlib import contextmanager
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
_MAILED_LINKS = r"""
import email, email.policy, re
from notifications.models import Source
for source in Source.objects.order_by("pk"):
    mail = email.message_from_bytes(bytes(source.raw), policy=email.policy.default)
    print(*re.findall(r"/link/[\w/-]+", mail.get_body(["plain"]).get_content()))
"""
_IS_BUSY = """
from core.models import Event
from notifications.models import Message
print(Event.objects.filter(pending=True).count() + Message.objects.exclude(due_at=None).count())
"""


@contextmanager
def settled_demo():
    with tempfile.TemporaryDirectory() as scratch:
        server = Install(Path(scratch))
        demo = Install(Path(scratch) / "demo")
        try:
            server.serve("--demo")
            demo.python(_ATTACH)
            wait_for(lambda: demo.python(_IS_BUSY).strip() == "0")
        finally:
            server.close()
        yield demo


def store(folder):
    folder.mkdir()
    with settled_demo() as demo:
        # A key from the environment stays out of the archive.
        demo.run("backup", folder / "backup.zip", RFDOCKET_SECRET_KEY="not stored" * 6)
        for kind in KINDS:
            demo.run("export", kind, "--output", folder / f"{kind}.csv")


def store_links(folder):
    folder.mkdir()
    with settled_demo() as demo:
        demo.run("backup", folder / "backup.zip")
        paths = sorted(set(demo.python(_MAILED_LINKS).split()))
        (folder / "mailed.txt").write_text("".join(f"{path}\n" for path in paths))


if __name__ == "__main__":
    store(RELEASES / sys.argv[1])
    store_links(RELEASES / sys.argv[1] / "links")
