"""A real SMTP server on loopback that keeps what it is given, and can be told to misbehave."""

import asyncio
import re
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from core import events
from notifications.outgoing.delivery import deliver_due
from tests.support.processes import free_port


def text_of(mail):
    return mail.get_body(["plain"]).get_content().replace("\r\n", "\n")


def links_in(mail):
    return re.findall(r"https?://\S+", text_of(mail))


class SmtpServer:
    controller_class = Controller

    def __init__(self, **options):
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.envelopes = []
        self.refusals = {}  # address -> the reply to give, or a list of replies to use up
        self.answer = None  # a coroutine that gives the reply to a message already kept
        self.gate = None  # a function of the stage ("MAIL", "RCPT" or "DATA") that may refuse
        self.greetings = 0
        self._options = options
        self._controller = None

    def start(self):
        self._controller = self.controller_class(
            self,
            "127.0.0.1",
            self.port,
            server_hostname="mail.test",
            ready_timeout=60,
            **self._options,
        )
        self._controller.start()
        return self

    def stop(self):
        if self._controller:
            self._controller.stop()
        self._controller = None

    def refuse(self, address, reply="550 5.1.1 No such user", times=None):
        self.refusals[address] = reply if times is None else [reply] * times

    def deliver(self):
        """Run waiting handlers, send what is due, run the handlers of that; give the new mail."""
        start = len(self.envelopes)
        events.run_pending()
        while deliver_due():
            events.run_pending()
        return self.messages[start:]

    @property
    def messages(self):
        return [_parsed(envelope) for envelope in self.envelopes]

    @property
    def recipients(self):
        return sorted(address for envelope in self.envelopes for address in envelope.rcpt_tos)

    def to(self, address):
        return [_parsed(envelope) for envelope in self.envelopes if address in envelope.rcpt_tos]

    def refuse_all(self, reply, at):
        self.gate = lambda stage: reply if stage == at else None

    def _stopped_at(self, stage):
        return self.gate and self.gate(stage)

    async def handle_EHLO(self, server, session, envelope, hostname, responses):  # noqa: N802
        session.host_name = hostname
        self.greetings += 1
        return responses

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        if refusal := self._stopped_at("MAIL"):
            return refusal
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if refusal := self._stopped_at("RCPT"):
            return refusal
        if refusal := self.refusals.get(address):
            return refusal if isinstance(refusal, str) else refusal.pop()
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if refusal := self._stopped_at("DATA"):
            return refusal
        envelope.peer = session.peer
        self.envelopes.append(envelope)
        reply = await self.answer(server) if self.answer else None
        return reply or f"250 2.0.0 Queued as {len(self.envelopes)}"


def password_server(user, password, **options):
    """A server that takes mail only from that account."""

    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=tuple(given) == (user.encode(), password.encode()), handled=False)

    return SmtpServer(authenticator=check, auth_required=True, auth_require_tls=False, **options)


async def never_answer(server):
    await asyncio.sleep(3600)


def _parsed(envelope):
    return message_from_bytes(envelope.content, policy=policy.default)
