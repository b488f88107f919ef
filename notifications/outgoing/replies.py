"""What a mail server's reply says: the id that it gave a message, or a fault of our account."""

import re

from notifications.models import Cause

CLOSING = 421
_ADDRESS = re.compile(r"""[^\s<>"(),;:]+@[^\s<>"(),;:]+""")

# Microsoft reports these in the same form as the faults of an account.
_OF_THE_MESSAGE = re.compile(
    r"InvalidRecipients|SubmissionExceeded|MessageTooBig|size exceed|too (large|big)", re.I
)
# The first that matches counts. Status codes come first in each, then the providers' own words.
_SIGNS = {
    Cause.SIGN_IN: (
        r"^(53[0458]|454 4\.7\.0) | 5\.7\.(57|139) "
        r"|authentication (is )?required|not authenticated|token (has |is )?expired"
    ),
    Cause.QUOTA: (
        r" 5\.(4\.5|1\.90|7\.23[236]|7\.705) "
        r"|SubmissionQuota|(daily|monthly) .{0,30}(quota|limit)|sending (quota|limit)"
        r"|credits exceeded|exceeded your messaging limits"
    ),
    Cause.MAILBOX_FULL: r"^554 5\.2\.2 | 5\.2\.251 |STOREDRV\.Submission.*QuotaExceeded",
    Cause.SENDER: (
        r" 5\.(1\.7|2\.252|7\.60) "
        r"|SendAsDenied|(permissions?|allowed) to send as|not verified|verified sender"
        r"|unverified|sender (address|signature|verify)|from.? address|not authorized to perform"
    ),
    Cause.RELAY: (
        r" 5\.7\.64 |relay(ing)? (access )?(is )?(denied|not (permitted|allowed))"
        r"|(unable|not permitted|not allowed|credentials) (to|for) relay|client host rejected"
    ),
    Cause.RATE: (
        r"^421 4\.4\.2 (?!.*time)|^432 4\.3\.2 "
        r"|^4.*(throttling|(submission|sending) rate|rate.?limit|relay limit"
        r"|too (many (messages|connections)|much mail))"
    ),
    Cause.ACCOUNT: (
        r"^554 5\.2\.0 | 5\.(1\.8|2\.25[345]|7\.50[123]|7\.708|7\.750) "
        r"|STOREDRV\.Submission|sending (is )?(paused|suspended|disabled)|not allowed to send"
        r"|sandbox|pending approval|configuration ?set|rate.?limit|relay limit"
        r"|your account (is|has been) (suspended|disabled|blocked|under review)"
    ),
}
_CAUSES = {cause: re.compile(signs, re.I) for cause, signs in _SIGNS.items()}

_SERVER_ID = re.compile(
    r"queued as <?([\w.@+=-]+)"  # Postfix, SendGrid, Postmark
    r"|\bid=([\w-]+)"  # Exim
    r"|<([^<>\s]+@[^<>\s]+)>"  # Microsoft, which names the Message-ID that the mail now has
    r"|(\S+) - gsmtp"  # Google
    r"|^250 Ok ([0-9a-f]{16}-[\w-]+)"  # Amazon SES
    r"|(\w{8,}) Message accepted",  # Sendmail
    re.I,
)


def cause_of(reply: str) -> Cause | None:
    """The fault or limit of our own account that a refusal speaks of, if it speaks of one."""
    words = f"{without_addresses(reply)} "
    if _OF_THE_MESSAGE.search(words):
        return None
    found = next((cause for cause, signs in _CAUSES.items() if signs.search(words)), None)
    return found or (Cause.BUSY if reply.startswith(str(CLOSING)) else None)


def without_addresses(reply: str) -> str:
    return _ADDRESS.sub("(address)", reply)


def server_id(reply: str) -> str:
    found = _SERVER_ID.search(reply)
    return "".join(filter(None, found.groups()))[:200] if found else ""
