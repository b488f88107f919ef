"""The case file as a ZIP: the PDF, every attachment, and each mail as it was sent or received."""

import hashlib
import re
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from complaints.casefile.report import case_file_pdf, mail_of
from complaints.models.cases import Complaint
from complaints.selectors.work import Work
from core.access import Actor
from notifications.selectors import eml_of

_HELD_IN_MEMORY = 10_000_000
_REFUSED_BY_WINDOWS = re.compile(r'[<>:"|?*]')
_LONGEST_NAME = 80


def case_file_zip(actor: Actor, case: Complaint) -> IO[bytes]:
    """An open file, for the caller to close. `sha256sum -c SHA256SUMS` checks its contents."""
    content = SpooledTemporaryFile(_HELD_IN_MEMORY)  # noqa: SIM115
    sums = []
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, data in _members(actor, case):
            archive.writestr(name, data)
            sums.append(f"{hashlib.sha256(data).hexdigest()}  {name}\n")
        archive.writestr("SHA256SUMS", "".join(sums))
    content.seek(0)
    return content


def _members(actor: Actor, case: Complaint) -> Iterator[tuple[str, bytes]]:
    yield "case-file.pdf", case_file_pdf(actor, case)
    for number, attachment in enumerate(Work(case).attachments, 1):
        name = _REFUSED_BY_WINDOWS.sub("_", attachment.file.name)[-_LONGEST_NAME:]
        try:
            with attachment.file.content.open("rb") as stored:
                yield f"attachments/{number:02}-{name}", stored.read()
        except FileNotFoundError:
            yield f"attachments/{number:02}-MISSING.txt", f"{name} is not in storage.\n".encode()
    for number, message in enumerate(mail_of(actor, case), 1):
        yield f"mail/{number:02}-{message.state}.eml", eml_of(message)
        for place, back in enumerate(message.incoming.all(), 1):
            yield f"mail/{number:02}.{place}-{back.kind}.eml", eml_of(back)
