"""The demo's mail server, which keeps each message as a file and passes nothing on."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, Envelope, Session
from django.utils import timezone
from django.utils.text import slugify


class _Keeper:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    async def handle_DATA(self, server: SMTP, session: Session, envelope: Envelope) -> str:  # noqa: N802
        recipient = slugify(envelope.rcpt_tos[0].replace("@", " at ").replace(".", " "))[:100]
        file = self._folder / f"{timezone.now():%Y%m%d-%H%M%S-%f}-{recipient}.eml"
        file.write_bytes(envelope.original_content or b"")
        return "250 Kept by the demo's mail catcher"


@contextmanager
def catching_mail(port: int, folder: Path) -> Iterator[None]:
    folder.mkdir(exist_ok=True)
    server = Controller(
        _Keeper(folder), "127.0.0.1", port, server_hostname="localhost", ready_timeout=60
    )
    server.start()
    try:
        yield
    finally:
        server.stop()
