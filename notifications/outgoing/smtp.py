"""One connection to the mail server, used for as many messages as it will take."""

import smtplib
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from notifications.compose import own_address
from notifications.endpoints import Endpoint, Security
from notifications.models import Cause, Outcome
from notifications.outgoing.replies import CLOSING, cause_of
from notifications.outgoing.signin import sign_in
from notifications.text import one_line, without_secrets

CUT_OFF = "It may have gone. It is sent again under the same Message-ID."
_TIMEOUT_SECONDS = 60
# RFC 5321, 4.5.3.2.6. The server may be delivering it meanwhile, so giving up makes a second copy.
_DATA_TIMEOUT_SECONDS = 600


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    reply: str
    cause: Cause | None = None
    is_general: bool = False  # it came before the message was named, so any other would draw it


class Connection:
    def __init__(self, server: Endpoint) -> None:
        self._server = server
        self._sender = own_address()
        self._smtp: smtplib.SMTP | None = None
        self.fault: Result | None = None  # once set, this pass does not try to connect again

    def open(self) -> smtplib.SMTP | None:
        if not self._smtp and not self.fault:
            try:
                smtp = self._connect()
            except (OSError, UnicodeError) as error:
                self._fail(Outcome.UNREACHABLE, "Could not reach", error)
            else:
                self._sign_in(smtp)
        return self._smtp

    def send(self, recipient: str, raw: bytes) -> Result:
        was_open = self._smtp is not None
        if not (smtp := self.open()):
            assert self.fault
            return self.fault
        try:
            refusal = self._envelope(smtp, recipient)
        except OSError as error:
            self._drop()
            lost = f"The connection was lost: {_words(error)}"
            refusal = Result(Outcome.DEFERRED, lost, Cause.BUSY)
        result = refusal or self._data(smtp, raw)
        if was_open and not self._smtp and result.cause in (Cause.BUSY, Cause.SIGN_IN):
            # Servers hang up after so many messages, and sign-ins expire. This one was not taken.
            return self.send(recipient, raw)
        return result

    def close(self) -> None:
        if self._smtp:
            with suppress(OSError):
                self._smtp.quit()
        self._drop()

    def _connect(self) -> smtplib.SMTP:
        server, name = self._server, self._sender.rpartition("@")[2]
        if server.security is Security.TLS:
            context = ssl.create_default_context()
            self._smtp = smtplib.SMTP_SSL(
                server.host, server.port, name, timeout=_TIMEOUT_SECONDS, context=context
            )
        else:
            self._smtp = smtplib.SMTP(server.host, server.port, name, _TIMEOUT_SECONDS)
        if server.security is Security.STARTTLS:
            self._smtp.starttls(context=ssl.create_default_context())
        self._smtp.ehlo_or_helo_if_needed()
        return self._smtp

    def _sign_in(self, smtp: smtplib.SMTP) -> None:
        try:
            if self._server.user:
                sign_in(smtp, self._server)
        except OSError as error:
            self._fail(Outcome.DEFERRED, "Could not sign in to", error, Cause.SIGN_IN)

    def _envelope(self, smtp: smtplib.SMTP, recipient: str) -> Result | None:
        code, text = smtp.docmd(f"MAIL FROM:<{self._sender}>")
        if code != 250:
            # A refusal of the sender is a fault in our set-up, never in this message.
            refusal = self._refusal(smtp, code, text)
            cause = refusal.cause or (Cause.SENDER if code >= 500 else Cause.BUSY)
            return Result(Outcome.DEFERRED, refusal.reply, cause, is_general=True)
        code, text = smtp.docmd(f"RCPT TO:<{recipient}>")
        return None if code in (250, 251) else self._refusal(smtp, code, text)

    def _data(self, smtp: smtplib.SMTP, raw: bytes) -> Result:
        try:
            with _patience(smtp, _DATA_TIMEOUT_SECONDS):
                code, text = smtp.data(raw)
        except smtplib.SMTPDataError as error:
            return self._refusal(smtp, error.smtp_code, error.smtp_error)
        except OSError as error:
            self._drop()
            return Result(Outcome.UNKNOWN, f"No answer came ({_words(error)}). {CUT_OFF}")
        if 200 <= code < 300:
            return Result(Outcome.ACCEPTED, _reply(code, text))
        return self._refusal(smtp, code, text)

    def _refusal(self, smtp: smtplib.SMTP, code: int, text: bytes | str) -> Result:
        reply = _reply(code, text)
        cause = cause_of(reply)
        try:
            if code == CLOSING or cause == Cause.SIGN_IN or smtp.rset()[0] != 250:
                self._drop()
        except OSError:
            self._drop()
        final = code >= 500 and not cause
        return Result(Outcome.REFUSED if final else Outcome.DEFERRED, reply, cause)

    def _fail(
        self, outcome: Outcome, problem: str, error: Exception, cause: Cause | None = None
    ) -> None:
        self._drop()
        words = without_secrets(_words(error), self._server.password) if cause else _words(error)
        reply = f"{problem} the mail server {self._server}: {words}"
        self.fault = Result(outcome, reply, cause, is_general=True)

    def _drop(self) -> None:
        if self._smtp:
            self._smtp.close()
        self._smtp = None


@contextmanager
def _patience(smtp: smtplib.SMTP, seconds: float) -> Iterator[None]:
    assert smtp.sock
    smtp.sock.settimeout(seconds)
    try:
        yield
    finally:
        if smtp.sock:
            smtp.sock.settimeout(_TIMEOUT_SECONDS)


def _reply(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return one_line(f"{code} {words}", 2000)


def _words(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPResponseException):
        return _reply(error.smtp_code, error.smtp_error)
    return one_line(getattr(error, "strerror", None) or str(error), 500)
