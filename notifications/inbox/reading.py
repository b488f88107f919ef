"""From the bytes of a mail to what we keep of it, and what it says."""

import hashlib
import logging
import re
from dataclasses import dataclass
from email.message import Message as Part

from notifications import mime
from notifications.compose import OWN_ID_HEADER, SUBJECT_LIMIT
from notifications.inbox.classify import VERSION, is_from_a_server, judge
from notifications.inbox.clues import Clues, clues_in, clues_in_text, ids_in, sender_of
from notifications.models import Incoming, IncomingKind
from notifications.text import mask_links

logger = logging.getLogger(__name__)
LONGEST_REPORT = 2000
_LONGEST_BODY = 200_000
_CUT = "\n\n[The text goes on. Download the mail to read the rest.]"


@dataclass(frozen=True)
class Reading:
    incoming: Incoming  # not yet saved
    clues: Clues
    about: frozenset[str] = frozenset()  # the addresses that a report speaks of, if it names them
    own_ids: tuple[str, ...] = ()  # the ids that it bears itself, unless it is a server's report
    is_marked: bool = False  # it has the header that RF Docket puts on its mail


def read(raw: bytes) -> Reading:
    try:
        return _read(mime.parse(raw), raw)
    except Exception as error:
        logger.warning("An incoming mail cannot be read, and is kept as it came: %r", error)
    incoming = Incoming(
        kind=IncomingKind.UNREADABLE,
        fingerprint=hashlib.sha256(raw).hexdigest(),
        classifier_version=VERSION,
        raw=raw,
    )
    return Reading(incoming, clues_in_text(raw.decode("latin-1")))


def _read(mail: Part, raw: bytes) -> Reading:
    verdict = judge(mail)
    name, address = sender_of(mail)
    body = mime.mask_quoted(mime.body_of(mail))
    incoming = Incoming(
        fingerprint=_fingerprint(mail, raw),
        kind=verdict.kind,
        classifier_version=VERSION,
        sender=address,
        sender_name=name,
        subject=mask_links(mime.readable(mail["Subject"]))[:SUBJECT_LIMIT],
        body=body[:_LONGEST_BODY] + (_CUT if len(body) > _LONGEST_BODY else ""),
        report=mask_links(verdict.report)[:LONGEST_REPORT],
        attachments=[
            {"name": file.name, "size": len(file.content)} for file in mime.attachments_of(mail)
        ],
        raw=raw,
    )
    # Some servers give a bounce the headers of the mail that they return.
    if verdict.about or is_from_a_server(mail):
        return Reading(incoming, clues_in(mail), verdict.about)
    own_ids = ids_in(*(mime.readable(mail[name]) for name in (OWN_ID_HEADER, "Message-ID")))
    return Reading(
        incoming, clues_in(mail), own_ids=tuple(own_ids), is_marked=OWN_ID_HEADER in mail
    )


def _fingerprint(mail: Part, raw: bytes) -> str:
    """The same for two deliveries of one mail, whose trace headers differ."""
    headers = [mime.readable(mail[name]) for name in ("Message-ID", "From", "Date", "In-Reply-To")]
    body = re.split(rb"\r?\n\r?\n", raw, maxsplit=1)[-1]
    return hashlib.sha256(repr(headers).encode() + body).hexdigest()
