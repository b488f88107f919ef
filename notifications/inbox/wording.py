"""The words by which mail that follows no standard is known.

A phrase that is missing here costs a person a look at the mail. One that wrongly marks mail as
harmless could clear a notice, so `AWAY` and `STILL_TRYING` are kept narrow.
"""

import re


def _any_of(*phrases: str, start: str = r"\b") -> re.Pattern[str]:
    return re.compile(f"{start}(?:{'|'.join(phrases)})", re.IGNORECASE)


_TAGS = r"^(?:\[[^\]]{0,40}\] ?|\*+[^*]{0,40}\*+ ?){0,3}"  # such as [EXTERNAL]

PERSONS_SUBJECT = _any_of(r"(?:re|fwd?|aw|wg|tr|rv|sv) ?:", start=_TAGS)
FORWARDED_SUBJECT = _any_of(r"(?:fwd?|wg|tr|rv) ?:", start=_TAGS)
AUTOMATIC_SUBJECT = _any_of(
    r"auto(?:mat(?:ic|ed))?[ -]?(?:reply|respon[sd]\w*|answer)\b",
    r"auto ?:",
    r"(?:out of (?:the )?office|ooo)(?: auto ?-?reply| reply| re)? ?(?::|$)",
    r"(?:automatische antwort|abwesenheitsnotiz|r[ée]ponse automatique|respuesta autom[áa]tica)",
    r"(?:resposta autom[áa]tica|risposta automatica|automatisch antwoord|自动回复|自動応答)",
    start=_TAGS,
)
FAILURE_SUBJECT = _any_of(
    r"un-?deliver(?:able|ed)",
    r"non[ -]?deliver",
    r"returned (?:e-?)?mail",
    r"(?:(?:e-?)?mail |message )?delivery (?:has )?fail",
    r"fail(?:ure|ed) (?:notice|delivery)",
    r"mail (?:failed|failure|system error)",
    r"(?:mail|message) (?:could not be|not) delivered",
    r"delivery (?:status )?notification\W+(?:failure|error|delivery has failed)",
    r"unzustellbar|non remis|no se puede entregar|non recapitabile|onbestelbaar",
    start=_TAGS,
)
SERVER_NAME = _any_of(
    r"mailer[ ._-]?daemon", r"mail[ ._-]deliver\w*[ ._-](?:sub)?(?:system|service)"
)
ROBOT_MAILBOX = _any_of(
    r"(?:no|do[._-]?not)[._-]?reply", r"post[._-]?master", "bounces?", start="^"
)

FAILED = _any_of(
    r"(?:could ?n[o']t|can ?n?[o']t|will not) be (?:delivered|sent)",
    r"(?:was|were|has|have) ?n[o']t (?:been )?delivered",
    r"(?:could ?n[o']t|unable to|not able to|wasn't able to|failed to) deliver",
    r"did not reach the following",
    r"(?:un|non-?)deliverable",
    r"delivery (?:\w+ ){0,5}fail(?:ed|ure)",
    r"permanent(?:ly)? (?:fatal )?(?:error|fail)|failed permanently",
    r"error (?:has )?occurred while (?:trying|attempting) to deliver",
    r"(?:message|mail) (?:\w+ ){0,3}(?:rejected|refused|blocked)",
    r"(?:user unknown|unknown (?:user|recipient)|no such (?:user|mailbox|recipient))",
    r"(?:address|recipient|mailbox) not found",
    r"action\W{1,4}failed",
    r"(?<![\d.-])5[0-5]\d[ -]#?5\.\d{1,3}\.\d{1,3}",
)
GAVE_UP = _any_of(
    r"(?:giv(?:en|ing)|gave) up|stopped trying",
    r"(?:not|n't|no longer) (?:be |going to )?(?:re)?tr(?:y|ied)",
    r"no (?:further|more) (?:delivery )?attempts",
    r"permanent (?:fatal )?(?:error|failure)|failed permanently",
    r"retry time(?:out)? (?:\w+ ){0,2}(?:exceeded|reached)|too long|expired",
    r"action\W{1,4}failed",
)
STILL_TRYING = _any_of(
    r"warning (?:message )?only|only a (?:temporary failure|warning)",
    r"will (?:be retried|retry|keep trying|continue (?:trying|to try))",
    r"(?:attempts|retries) will continue",
    r"still (?:being retried|trying)",
    r"(?:do not|don't|no) need to re-?send",
    r"has not yet been delivered",
)

_ABSENT = (
    r"(?:away|out|absent|off|travell?ing|unavailable|"
    r"on (?:\w+ )?(?:vacation|holiday|leave|pto|travel|business))\b"
)
AWAY = _any_of(
    rf"(?:i am|i'm|i will be|i'll be|we are|we're) (?:currently |now |presently )?{_ABSENT}",
    r"(?<!was )(?<!been )(?<!were )out of (?:the |my )?office",
    r"(?:away|on (?:vacation|holiday|leave)) (?:until|through|from)",
    r"(?:back|return(?:ing)?) (?:(?:in|to) the office|on (?:mon|tues|wednes|thurs|fri)day)",
    r"(?:up)?on my return",
    r"office (?:is|will be) closed (?:until|through|from|for the holiday)",
    r"abwesen|nicht im b[üu]ro|im urlaub|je suis (?:actuellement )?(?:absent|en cong[ée])",
    r"fuera de (?:la )?oficina|de vacaciones|fuori (?:sede|ufficio)",
)
RETURN_DAY = _any_of(r"(?:until|through|till|back on|returning|return on)\b")
NOT_READ = _any_of(r"(?:not|n't) (?:be |being )?(?:read|checked|seen)\b")
GONE = _any_of(
    r"no longer|any ?more\b|permanently|indefinitely|further notice|for good",
    r"(?:has|have|'ve|had|i) (?:now |since )?(?:left|moved|departed)",
    r"(?:left|leaving) (?:the|this|our|my) (?:company|firm|organi[sz]ation|position|role|job)",
    r"retire[dm]|resigned|passed away|deceased|last day|out of business",
    r"(?:not|n't) (?:be |being )?(?:\w+ly )?(?:monitor|in use|active)|un(?:monitored|attended)",
    r"(?:mailbox|inbox|account|address) (?:\w+ ){0,3}"
    r"(?:closed|disabled|deactivated|inactive|discontinued|changed|full|invalid)",
    r"new (?:e-?mail )?address|(?:be|been|is|are) (?:\w+ly )?(?:deleted|discarded)",
    r"re-?send|send (?:it|your \w+) again",
    r"nicht mehr|verlassen|ausgeschieden|gel[öo]scht|quitt[ée]|ne \w+ plus|ya no|non \w+ più",
)
CHALLENGE = _any_of(
    r"(?:verify|confirm|prove) (?:that )?(?:you(?:'re| are)|yourself|your (?:e-?mail|identity))",
    r"(?:sender|human|spam) verification|captcha|(?:allow|white|guest)[ -]?list|approved senders?",
    r"(?:awaits?|awaiting|pending|held for) (?:\w+ )?(?:approval|moderation|verification|review)",
    r"quarantine",
)
OBJECTION = _any_of(r"object(?:s|ed|ions?)?\b|oppos|interfer|wrong (?:address|person)")

_QUOTE_START = re.compile(
    r"^[ \t]*(?:[-=_*]{2,}[^\n]{0,40}(?:original|copy of|header|returned|unsent|forwarded)"
    r"|original message|below (?:is|this line is) a copy|on [^\n]{5,200} wrote:"
    r"|(?:received|return-path|dkim-signature): |from: [^\n]*\n(?:sent|date|to): )",
    re.IGNORECASE | re.MULTILINE,
)


def own_words(body: str) -> str:
    """Its text on one line, up to where it quotes ours, which may hold any of these phrases."""
    body = body[:20_000]
    if quote := _QUOTE_START.search(body):
        body = body[: quote.start()]
    lines = (line for line in body.split("\n") if not line.startswith(">"))
    return " ".join(" ".join(lines).split()).replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
