"""The words in an answer, however they are packed."""

import io
import zipfile
from email import message_from_bytes, policy

from pypdf import PdfReader


def parse_mail(raw):
    return message_from_bytes(bytes(raw), policy=policy.default)


def words_in(content):
    """Opens PDFs, ZIPs, workbooks and mail, and whatever is inside those."""
    if content.startswith(b"%PDF"):
        pdf = PdfReader(io.BytesIO(content))
        return "\n".join([str(pdf.metadata), *(page.extract_text() for page in pdf.pages)])
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return "\n".join(f"{n}\n{words_in(archive.read(n))}" for n in archive.namelist())
    if b"message-id: <" in content[:3000].lower():
        parts = list(parse_mail(content).walk())
        headers = [str(value) for part in parts for value in part.values()]
        bodies = [part.get_payload(decode=True) or b"" for part in parts]
        return "\n".join([*headers, *map(words_in, bodies)])
    # A calendar folds its long lines.
    return content.decode(errors="replace").replace("\r\n ", "")


def words_of(answer):
    return f"{answer.headers}\n{words_in(answer.content)}"
