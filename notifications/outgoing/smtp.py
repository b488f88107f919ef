"""One connection to the mail server, used for as many messages as it will take."""

import smtplib
import ssl
from contextlib import suppress
from dataclasses import dataclass

from notifications.compose import own_address
from notifications.endpoints import Endpoint, Security
from notifications.models import Outcome
from notifications.text import one_line

CUT_OFF = "It may have gone. It is sent again under the same Message-ID."
_TIMEOUT_SECONDS = 60
_CLOSING = 421
_SIGN_IN_FAULTS = (530, 534, 535, 538)


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    reply: str


class Connection:
    def __init__(self, server: Endpoint) -> None:
        self._server = server
        self._sender = own_address()
        self._smtp: smtplib.SMTP | None = None
        self.fault: Result | None = None  # once set, this pass does not try to connect again

    def open(self) -> smtplib.SMTP | None:
        if not self._smtp and not self.fault:
            try:
                self._connect()
            except (smtplib.SMTPAuthenticationError, smtplib.SMTPNotSupportedError) as error:
                self._fail(Outcome.DEFERRED, "Could not sign in to", error)
            except (OSError, UnicodeError) as error:
                self._fail(Outcome.UNREACHABLE, "Could not reach", error)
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
            refusal = Result(Outcome.DEFERRED, f"The connection was lost: {_words(error)}")
        if refusal and was_open and not self._smtp:
            # Servers hang up after so many messages. Nothing of this one has been sent yet.
            return self.send(recipient, raw)
        return refusal or self._data(smtp, raw)

    def close(self) -> None:
        if self._smtp:
            with suppress(OSError):
                self._smtp.quit()
        self._drop()

    def _connect(self) -> None:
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
        if server.user:
            self._smtp.login(server.user, server.password)

    def _envelope(self, smtp: smtplib.SMTP, recipient: str) -> Result | None:
        code, text = smtp.docmd(f"MAIL FROM:<{self._sender}>")
        if code != 250:
            # A refusal of the sender is a fault in our set-up, never in this message.
            return self._refusal(smtp, code, text, may_be_final=False)
        code, text = smtp.docmd(f"RCPT TO:<{recipient}>")
        return None if code in (250, 251) else self._refusal(smtp, code, text)

    def _data(self, smtp: smtplib.SMTP, raw: bytes) -> Result:
        try:
            code, text = smtp.data(raw)
        except smtplib.SMTPDataError as error:
            return self._refusal(smtp, error.smtp_code, error.smtp_error)
        except OSError as error:
            self._drop()
            return Result(Outcome.UNKNOWN, f"No answer came ({_words(error)}). {CUT_OFF}")
        if 200 <= code < 300:
            return Result(Outcome.ACCEPTED, _reply(code, text))
        return self._refusal(smtp, code, text)

    def _refusal(
        self, smtp: smtplib.SMTP, code: int, text: bytes | str, *, may_be_final: bool = True
    ) -> Result:
        try:
            if code == _CLOSING or smtp.rset()[0] != 250:
                self._drop()
        except OSError:
            self._drop()
        final = may_be_final and code >= 500 and code not in _SIGN_IN_FAULTS
        return Result(Outcome.REFUSED if final else Outcome.DEFERRED, _reply(code, text))

    def _fail(self, outcome: Outcome, problem: str, error: Exception) -> None:
        self._drop()
        self.fault = Result(outcome, f"{problem} the mail server {self._server}: {_words(error)}")

    def _drop(self) -> None:
        if self._smtp:
            self._smtp.close()
        self._smtp = None


def _reply(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return one_line(f"{code} {words}", 2000)


def _words(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPResponseException):
        return _reply(error.smtp_code, error.smtp_error)
    return one_line(getattr(error, "strerror", None) or str(error), 500)
