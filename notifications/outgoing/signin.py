"""Signing in to the SMTP server."""

import smtplib
from base64 import b64encode

from notifications.endpoints import Endpoint
from notifications.oauth import tokens

_SIGNED_IN = 235
_GO_ON = 334


def sign_in(smtp: smtplib.SMTP, server: Endpoint) -> None:
    user, password = server.user, server.password
    if grant := tokens.grant_for(server):
        if not _offers(smtp, "XOAUTH2"):
            raise smtplib.SMTPNotSupportedError("it does not offer OAuth (XOAUTH2)")
        # A refusal comes as a second challenge, which must be answered with nothing.
        tokens.sign_in(
            grant,
            user,
            lambda response: _exchange(smtp, f"XOAUTH2 {_encoded(response)}", ""),
            smtplib.SMTPAuthenticationError,
        )
    elif f"{user}{password}".isascii():
        smtp.login(user, password)
    # smtplib sends only ASCII, where RFC 4616 asks for UTF-8.
    elif _offers(smtp, "PLAIN"):
        _exchange(smtp, "PLAIN", f"\0{user}\0{password}")
    elif _offers(smtp, "LOGIN"):
        _exchange(smtp, "LOGIN", user, password)
    else:
        raise smtplib.SMTPNotSupportedError(
            "it offers no way to send a user or password with letters outside ASCII"
        )


def _offers(smtp: smtplib.SMTP, mechanism: str) -> bool:
    return mechanism in smtp.esmtp_features.get("auth", "").upper().split()


def _exchange(smtp: smtplib.SMTP, command: str, *answers: str) -> None:
    code, text = smtp.docmd("AUTH", command)
    for answer in answers:
        if code == _GO_ON:
            code, text = smtp.docmd(_encoded(answer))
    if code != _SIGNED_IN:
        raise smtplib.SMTPAuthenticationError(code, text)


def _encoded(text: str) -> str:
    return b64encode(text.encode()).decode()
