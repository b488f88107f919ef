"""Reports that follow a standard: of delivery (RFC 3464), reading (8098) and spam (5965)."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from email.message import Message as Part

from notifications import mime
from notifications.inbox.clues import addresses_in
from notifications.models import IncomingKind

_FIELD = re.compile(r"^([\w-]+)[ \t]*:[ \t]*(.*(?:\n[ \t].*)*)", re.MULTILINE)
_WORD = re.compile(r"[a-z-]*")
_PASSED_ON = "It was passed on, and the report does not say whether it arrived."
_SUCCESSES = {"delivered": "It was delivered.", "relayed": _PASSED_ON, "expanded": _PASSED_ON}
_HANDLED = "The recipient's mail program handled it, perhaps without showing it to anyone."
_DISPOSITIONS = {
    "displayed": "It was opened, which does not prove that it was read.",
    "processed": _HANDLED,
    "dispatched": _HANDLED,
}
Fields = list[tuple[str, str]]


@dataclass(frozen=True)
class Verdict:
    kind: IncomingKind
    report: str = ""
    about: frozenset[str] = frozenset()  # the addresses of which it says this, if it names them


def standard_report(parts: Iterable[Part]) -> Verdict | None:
    for part in parts:
        name = part.get_content_subtype().removeprefix("global-")
        read = _READERS.get(name) if part.get_content_maintype() == "message" else None
        if read and (verdict := read(_fields(part))):
            return verdict
    return None


def _fields(part: Part) -> Fields:
    text = part.as_bytes().decode(errors="replace").replace("\r\n", "\n").partition("\n\n")[2]
    if ":" not in text or "quoted" in str(part["Content-Transfer-Encoding"]).lower():
        encoded = Part()  # the parser leaves a message part encoded
        encoded["Content-Transfer-Encoding"] = part["Content-Transfer-Encoding"]
        encoded.set_payload(text.encode().decode("ascii", "surrogateescape"))
        text = mime.text_of(encoded)
    return [(name.lower(), mime.readable(said)) for name, said in _FIELD.findall(text)]


def _delivery(fields: Fields) -> Verdict | None:
    found = [verdict for group in _by_recipient(fields) if (verdict := _of_recipient(group))]
    for kind in (
        IncomingKind.BOUNCE,
        IncomingKind.UNCLEAR,
        IncomingKind.DELAY,
        IncomingKind.RECEIPT,
    ):
        if worst := [verdict for verdict in found if verdict.kind == kind]:
            about = frozenset(address for verdict in worst for address in verdict.about)
            return Verdict(kind, " ".join(verdict.report for verdict in worst), about)
    return None


def _by_recipient(fields: Fields) -> list[dict[str, str]]:
    """Split where a field repeats, since servers do not all leave the blank lines."""
    groups: list[dict[str, str]] = [{}]
    for name, said in fields:
        if name in ("original-recipient", "final-recipient", "action", "status", "diagnostic-code"):
            if name in groups[-1]:
                groups.append({})
            groups[-1][name] = said
    return groups


def _of_recipient(fields: dict[str, str]) -> Verdict | None:
    action, status = _first_word(fields.get("action", "")), fields.get("status", "")
    words = f"{status} {fields.get('diagnostic-code', '')}".strip()
    final, original = (fields.get(f"{which}-recipient", "") for which in ("final", "original"))
    # The action decides: "failed" with a 4.x.x status means that the server has given up.
    if action in ("failed", "failure", "expired") or (status[:1] == "5" and action != "delayed"):
        about = addresses_in(final) or addresses_in(original)
        return Verdict(IncomingKind.BOUNCE, words or f"Delivery {action}.", frozenset(about))
    if not action:
        return None
    kind = IncomingKind.UNCLEAR
    if action == "delayed" and status[:1] != "5":
        kind = IncomingKind.DELAY
    elif action in _SUCCESSES and status[:1] != "4":
        kind, words = IncomingKind.RECEIPT, f"{_SUCCESSES[action]} {words}".strip()
    return Verdict(kind, words, frozenset(addresses_in(f"{final} {original}")))


def _disposition(fields: Fields) -> Verdict:
    said = dict(fields).get("disposition", "").rpartition(";")[2].strip().lower()
    if said in _DISPOSITIONS:
        return Verdict(IncomingKind.RECEIPT, _DISPOSITIONS[said])
    # A filter that rejects mail reports "deleted" too (RFC 5429).
    if _first_word(said) == "deleted":
        return Verdict(IncomingKind.UNCLEAR, "It was deleted or rejected, perhaps unread.")
    return Verdict(IncomingKind.UNCLEAR, "The report does not say that it was opened.")


def _feedback(fields: Fields) -> Verdict:
    said = _first_word(dict(fields).get("feedback-type", ""))
    if said in ("abuse", "fraud"):
        return Verdict(IncomingKind.RECEIPT, "It arrived, and was reported as spam.")
    if said == "not-spam":
        return Verdict(IncomingKind.RECEIPT, "It arrived, and was marked as not being spam.")
    return Verdict(IncomingKind.UNCLEAR, "A mail filter reported it, and may have withheld it.")


def _first_word(text: str) -> str:
    found = _WORD.match(text.lower())
    return found[0] if found else ""


_READERS = {
    "delivery-status": _delivery,
    "disposition-notification": _disposition,
    "feedback-report": _feedback,
}
