"""What kind of mail this is, and which of our messages it answers."""

import re
from contextlib import suppress
from email.message import Message as Part
from email.utils import parseaddr

from flufl.bounce import all_failures

from notifications.mime import body_of, readable, text_of
from notifications.models import IncomingKind

_OUR_ID = re.compile(r"<[0-9a-f]{32}@[\w.\-\[\]:]{1,255}>", re.ASCII)
_STATUS = re.compile(r"(?<![\d.])([45])\.\d{1,3}\.\d{1,3}(?!\.?\d)")
_STATUS_PARTS = ("message/delivery-status", "message/global-delivery-status")
_STATUS_FIELD = re.compile(
    r"^(action|status|diagnostic-code):[ \t]*(.*(?:\n[ \t].*)*)", re.I | re.M
)
_AUTO_SUBJECT = re.compile(r"(auto(matic)?[ -]?(reply|response)|out of (the )?office)\b", re.I)
_AUTO_HEADERS = ("X-Autoreply", "X-Autorespond")
_DELAY_SUBJECT = re.compile(r"\b(delay|delayed|warning)\b", re.I)
_MOST_IDS = 50


def sender_of(mail: Part) -> tuple[str, str]:
    """Name and address. The name is decoded last, since it may hide a comma or an address."""
    header = mail["From"]
    name, address = parseaddr(header if isinstance(header, str) else readable(header))
    return readable(name)[:200], readable(address).lower()[:320]


def classify(mail: Part) -> tuple[IncomingKind, str]:
    """The kind of mail, and for a delivery report the server's words."""
    if mail.get_content_type() == "multipart/report" or _is_from_a_server(mail):
        return _standard_report(mail) or _free_form_report(mail)
    return (IncomingKind.AUTO_REPLY if _is_automatic(mail) else IncomingKind.REPLY), ""


def answered_ids(mail: Part) -> list[str]:
    """Our Message-IDs that it names, the likeliest first."""
    found = _OUR_ID.findall(readable(mail["In-Reply-To"]))
    found += reversed(_OUR_ID.findall(readable(mail["References"])))
    for part in mail.walk():
        if part is not mail:
            found += _OUR_ID.findall(readable(part["Message-ID"] or part["Original-Message-ID"]))
        if part.get_content_maintype() == "text":
            found += _OUR_ID.findall(text_of(part))
    return list(dict.fromkeys(found))[:_MOST_IDS]


def _is_automatic(mail: Part) -> bool:
    return (
        readable(mail["Auto-Submitted"]).lower().partition(";")[0].strip() not in ("", "no")
        or readable(mail["Precedence"]).lower() in ("auto_reply", "bulk", "junk")
        or readable(mail["Return-Path"]) == "<>"
        or any(name in mail for name in _AUTO_HEADERS)
        or bool(_AUTO_SUBJECT.match(readable(mail["Subject"])))
    )


def _is_from_a_server(mail: Part) -> bool:
    mailbox = sender_of(mail)[1].partition("@")[0]
    if mailbox == "mailer-daemon" or "X-Failed-Recipients" in mail:
        return True
    return mailbox in ("postmaster", "") and _is_automatic(mail)


def _standard_report(mail: Part) -> tuple[IncomingKind, str] | None:
    """RFC 3464 and RFC 8098."""
    for part in mail.walk():
        if part.get_content_type() == "message/disposition-notification":
            return IncomingKind.RECEIPT, ""
        if part.get_content_type() in _STATUS_PARTS:
            text = part.as_bytes().decode(errors="replace").replace("\r\n", "\n")
            fields = [(name.lower(), readable(said)) for name, said in _STATUS_FIELD.findall(text)]
            if fields:
                words = " ".join(said for name, said in fields if name != "action")
                return _kind_of_status(fields), words[:2000]
    return None


def _kind_of_status(fields: list[tuple[str, str]]) -> IncomingKind:
    # The action decides: "failed" with a 4.x.x status means that the server has given up.
    actions = {said.lower().partition(" ")[0] for name, said in fields if name == "action"}
    signs = actions or {said[:1] for name, said in fields if name == "status"}
    if signs & {"failed", "5"}:
        return IncomingKind.BOUNCE
    return IncomingKind.DELAY if signs & {"delayed", "4"} else IncomingKind.RECEIPT


def _free_form_report(mail: Part) -> tuple[IncomingKind, str]:
    """When in doubt it is a bounce: a notice wrongly thought delivered is the worse mistake."""
    text, subject = body_of(mail), readable(mail["Subject"])
    status = _STATUS.search(text)
    line = text[status.start() :].partition("\n")[0] if status else subject
    temporary = permanent = frozenset[bytes]()
    with suppress(Exception):  # its many detectors are not proof against every malformed mail
        temporary, permanent = all_failures(mail)
    # Some servers quote our own subject after theirs.
    is_delay = _DELAY_SUBJECT.search(" ".join(subject.split()[:4])) or (
        not permanent and (temporary or (status and status[1] == "4"))
    )
    return (IncomingKind.DELAY if is_delay else IncomingKind.BOUNCE), line[:2000]
