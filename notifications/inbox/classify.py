"""What kind of mail this is. Only what is recognized as harmless is called so."""

import re
from contextlib import suppress
from dataclasses import replace
from email.message import Message as Part

from flufl.bounce import all_failures

from notifications.inbox import wording
from notifications.inbox.clues import addresses_in, clues_in, is_our_id
from notifications.inbox.clues import sender_of as sender_of
from notifications.inbox.reports import Verdict, standard_report
from notifications.mime import body_of, leaves, readable
from notifications.models import IncomingKind

VERSION = 1  # raise it, and stored mail is looked at again
STATUS = re.compile(r"(?<![\d.])([45])\.\d{1,3}\.\d{1,3}(?!\.?\d)")
_ANSWERING_HEADERS = ("X-Autoreply", "X-Autorespond", "X-Autoresponder")
_FORWARDING_HEADERS = (
    *("X-MS-Exchange-Inbox-Rules-Loop", "X-Sieve-Redirected-From", "X-Forwarded-To"),
    *("Resent-From", "List-Post"),
)
_NOT_AWAY = (
    (wording.CHALLENGE, "It says that the message is held until someone confirms or approves it."),
    (wording.GONE, "It may say that the person has left, or that the mailbox is not read."),
    (wording.FAILED, "It may say that the message did not arrive."),
)


def classify(mail: Part) -> tuple[IncomingKind, str]:
    """The kind of mail, and for a program's mail what it reports."""
    verdict = judge(mail)
    return verdict.kind, verdict.report


def answered_ids(mail: Part) -> list[str]:
    """Our Message-IDs that it names, the likeliest first."""
    return list(filter(is_our_id, clues_in(mail).ids))


def judge(mail: Part) -> Verdict:
    subject = readable(mail["Subject"])
    if _is_forwarded(mail, subject):
        return Verdict(IncomingKind.REPLY)  # a report in it is only an enclosure
    if verdict := standard_report(mail.walk() if is_from_a_server(mail) else leaves(mail)):
        is_harmless = verdict.kind in (IncomingKind.DELAY, IncomingKind.RECEIPT)
        is_belied = is_harmless and wording.FAILURE_SUBJECT.match(subject)
        return replace(verdict, kind=IncomingKind.UNCLEAR) if is_belied else verdict
    body = body_of(mail)
    words, is_robot = wording.own_words(body), _is_from_a_robot(mail, subject)
    is_failure = wording.FAILURE_SUBJECT.match(subject) and (
        is_robot or wording.FAILED.search(words)
    )
    if is_failure or is_from_a_server(mail):
        return _free_form_report(mail, subject, body)
    if wording.AUTOMATIC_SUBJECT.match(subject) or _says_it_answers_by_itself(mail):
        return _automatic_answer(subject, words)
    if _is_passed_on_by_a_rule(mail) or not is_robot:
        return Verdict(IncomingKind.REPLY)
    return _robots_mail(mail, subject, body)


def is_from_a_server(mail: Part) -> bool:
    name, address = sender_of(mail)
    return (
        mail.get_content_type() == "multipart/report"
        or "X-Failed-Recipients" in mail
        or bool(wording.SERVER_NAME.search(f"{name} {address.partition('@')[0]}"))
    )


def _is_forwarded(mail: Part, subject: str) -> bool:
    if is_from_a_server(mail) or not wording.FORWARDED_SUBJECT.match(subject):
        return False
    return _is_passed_on_by_a_rule(mail) or not _is_from_a_robot(mail, subject)


def _has_no_return_path(mail: Part) -> bool:
    path = readable(mail["Return-Path"]).lower()
    return path == "<>" or path.startswith("<mailer-daemon")


def _auto_submitted(mail: Part) -> str:
    said = re.split(r"[ ;(]", readable(mail["Auto-Submitted"]).lower())[0]
    return "" if said == "no" else said


def _says_it_answers_by_itself(mail: Part) -> bool:
    return (
        _auto_submitted(mail) == "auto-replied"
        or readable(mail["Precedence"]).lower() == "auto_reply"
        or any(name in mail for name in _ANSWERING_HEADERS)
    )


def _is_from_a_robot(mail: Part, subject: str) -> bool:
    address = sender_of(mail)[1]
    return bool(
        _auto_submitted(mail)
        or readable(mail["Precedence"]).lower() in ("bulk", "junk")
        or _has_no_return_path(mail)
        or not address
        or (wording.ROBOT_MAILBOX.match(address) and not wording.PERSONS_SUBJECT.match(subject))
    )


def _is_passed_on_by_a_rule(mail: Part) -> bool:
    source = readable(mail["X-MS-Exchange-Generated-Message-Source"]).lower()
    return (
        "rules agent" in source
        or _auto_submitted(mail) == "auto-forwarded"
        or any(name in mail for name in _FORWARDING_HEADERS)
    )


def _robots_mail(mail: Part, subject: str, body: str) -> Verdict:
    """A help desk marks what its people write as automatic too, but gives it a return path."""
    words, is_unanswerable = wording.own_words(body), _has_no_return_path(mail)
    if wording.AWAY.search(subject) or (is_unanswerable and wording.AWAY.search(words)):
        return _automatic_answer(subject, words)
    may_be_personal = wording.PERSONS_SUBJECT.match(subject) and not is_unanswerable
    if may_be_personal or wording.CHALLENGE.search(words) or wording.AWAY.search(words):
        return Verdict(IncomingKind.UNCLEAR)
    return _free_form_report(mail, subject, body)


def _automatic_answer(subject: str, words: str) -> Verdict:
    said = f"{subject} {words}"
    for pattern, report in _NOT_AWAY:
        if pattern.search(said):
            return Verdict(IncomingKind.UNCLEAR, report)
    # Not in the subject, which repeats ours.
    if wording.OBJECTION.search(words):
        return Verdict(IncomingKind.UNCLEAR, "It may hold an objection.")
    is_unread = wording.NOT_READ.search(words) and not wording.RETURN_DAY.search(words)
    is_away = wording.AWAY.search(said) and not is_unread
    return Verdict(IncomingKind.AUTO_REPLY if is_away else IncomingKind.UNCLEAR)


def _free_form_report(mail: Part, subject: str, body: str) -> Verdict:
    """A temporary code alone makes no delay: the server may have given up."""
    words, status = wording.own_words(body), STATUS.search(body)
    line = body[status.start() :].partition("\n")[0] if status else subject
    about = frozenset(addresses_in(readable(mail["X-Failed-Recipients"])))
    if about or wording.FAILURE_SUBJECT.match(subject):
        return Verdict(IncomingKind.BOUNCE, line, about)
    is_server = is_from_a_server(mail) or sender_of(mail)[1].startswith("postmaster@")
    has_ended = wording.GAVE_UP.search(words) or "5" in STATUS.findall(words)
    if wording.STILL_TRYING.search(words):
        is_delay = is_server and not has_ended
        return Verdict(IncomingKind.DELAY if is_delay else IncomingKind.UNCLEAR, line)
    if wording.FAILED.search(words) or (is_server and (has_ended or _has_failed(mail))):
        return Verdict(IncomingKind.BOUNCE, line)
    return Verdict(IncomingKind.UNCLEAR)


def _has_failed(mail: Part) -> bool:
    with suppress(Exception):  # its many detectors are not proof against every malformed mail
        return bool(all_failures(mail)[1])
    return False
