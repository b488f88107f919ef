"""What in a mail points to a message of ours: ids, and failing those, addresses."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from email.message import Message as Part
from email.utils import parseaddr

from notifications import mime

_OUR_ID = re.compile(r"(?<![0-9a-f])[0-9a-f]{32}@(?:\[[\w.:]{1,60}\]|[\w.\-]{0,254}\w)", re.ASCII)
_ANY_ID = re.compile(
    r"""(?:<|&lt;|message_?id"\s?:\s?"<?)([\w.+=\-]{1,200})(@[\w.\-]{1,200})?""", re.ASCII | re.I
)
_ADDRESS = re.compile(r"(?<![\w.+'&=%-])[\w.+'&=%-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){0,8}")
_NAME_AND_ADDRESS = re.compile(r"(.*)<([^<>]*)>\s*(?:\([^()]*\))?\s*", re.DOTALL)
_RECIPIENT_LINE = re.compile(
    r"^[ \t>]*(?:to|(?:final|original)-recipient|x-failed-recipients):(.*)", re.I | re.M
)
_MOST_IDS = 50
_MOST_ADDRESSES = 200
_LONGEST_TEXT = 500_000
# A short id, such as a queue number, could be guessed, and comes round again.
_SHORTEST_SERVER_ID = 20
_FEWEST_SYMBOLS = 10


@dataclass(frozen=True)
class Clues:
    ids: list[str] = field(default_factory=list)  # our own and our server's, likeliest first
    recipients: list[str] = field(default_factory=list)  # to whom it says that a mail was sent
    mentioned: list[str] = field(default_factory=list)  # every address in its text


def sender_of(mail: Part) -> tuple[str, str]:
    """Name and address. The name is decoded last, since it may hide a comma or an address."""
    header = mail["From"]
    text = (header if isinstance(header, str) else mime.readable(header))[:2000]
    # `parseaddr` gives up on, or takes for the address, a name with a bare @ or comma in it.
    if found := _NAME_AND_ADDRESS.fullmatch(text):
        name, address = re.sub(r'\\(.)|"', r"\1", found[1]), found[2]
    else:
        name, address = parseaddr(text)
        address = address or next(iter(addresses_in(text)), "")
    return mime.readable(name)[:200], mime.readable(address).lower()[:320]


def clues_in(mail: Part) -> Clues:
    thread = [mime.readable(mail["In-Reply-To"]), *mime.readable(mail["References"]).split()[::-1]]
    headers = [mime.readable(value) for value in mail.values()]
    text = "\n".join(each[:_LONGEST_TEXT] for each in mime.texts_of(mail))
    failed = f"X-Failed-Recipients: {mime.readable(mail['X-Failed-Recipients'])}"
    return clues_in_text(f"{failed}\n{mime.readable(mail['Subject'])}\n{text}", thread, headers)


def clues_in_text(text: str, thread: Iterable[str] = (), headers: Iterable[str] = ()) -> Clues:
    # Quoted mail may still be encoded, with an id or address broken across its lines.
    text = text[: 4 * _LONGEST_TEXT].replace("\r\n", "\n").replace("=\n", "")
    return Clues(
        ids=ids_in(*thread, text, *headers),
        recipients=addresses_in(" ".join(_RECIPIENT_LINE.findall(text))),
        mentioned=addresses_in(text),
    )


def ids_in(*texts: str) -> list[str]:
    """Ours with their brackets. A server's in each form in which a 250 reply may give it."""
    ours = [f"<{found}>" for text in texts for found in _OUR_ID.findall(text)]
    theirs = [
        form
        for text in texts
        for local, host in _ANY_ID.findall(text)
        if len(local) >= _SHORTEST_SERVER_ID and len(set(local)) >= _FEWEST_SYMBOLS
        for form in (local, f"{local}{host}", f"<{local}{host}>")
    ]
    return list(dict.fromkeys([*_first(ours, _MOST_IDS), *_first(theirs, 6 * _MOST_IDS)]))


def is_our_id(name: str) -> bool:
    return name.startswith("<") and bool(_OUR_ID.fullmatch(name[1:-1]))


def addresses_in(text: str) -> list[str]:
    found = (each.lower().lstrip("'.") for each in _ADDRESS.findall(text))
    return _first(found, _MOST_ADDRESSES)


def _first(items: Iterable[str], most: int) -> list[str]:
    return list(dict.fromkeys(items))[:most]
