"""A token endpoint on loopback, and an SMTP server that takes only its tokens."""

import json
import secrets
import threading
from base64 import b64decode
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

import jwt
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, AuthResult
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.support.smtp import SmtpServer

USER = "docket"
CLIENT = {"client_id": "our-app", "client_secret": "$hunter2~x"}


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        answer = self.server.introspect if self.path == "/introspect" else self.server.issue
        status, body = answer(form)
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *args):
        pass


class TokenServer(ThreadingHTTPServer):
    """`live` holds the tokens that still work. Dovecot asks about them at `/introspect`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.origin = f"http://127.0.0.1:{self.server_port}"
        self.url = f"{self.origin}/token"
        self.live, self.asked, self.answer, self._key = set(), 0, None, None
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def stop(self):
        self.shutdown()
        self.server_close()

    def service_account_key(self):
        self._key = rsa.generate_private_key(65537, 2048)
        pem = self._key.private_bytes(
            serialization.Encoding.PEM,
            serialization.PrivateFormat.PKCS8,
            serialization.NoEncryption(),
        )
        return json.dumps({"client_email": "robot@x.example", "private_key": pem.decode()})

    def issue(self, form):
        self.asked += 1
        if self.answer:
            return self.answer
        if not self._is_granted(form):
            return 401, {"error": "invalid_client", "error_description": f"Refused: {form}"}
        self.live.add(token := secrets.token_urlsafe(1200))  # as long as Microsoft's
        return 200, {"access_token": token, "expires_in": 3599, "token_type": "Bearer"}

    def introspect(self, form):
        return 200, {"active": form["token"] in self.live, "email": USER}

    def _is_granted(self, form):
        if form["grant_type"] == "urn:ietf:params:oauth:grant-type:jwt-bearer":
            key = self._key.public_key()
            claims = jwt.decode(
                form["assertion"], key, ["RS256"], audience=self.url, issuer="robot@x.example"
            )
            return (claims["sub"], claims["scope"]) == (USER, "https://mail.google.com/")
        return form in (
            CLIENT | {"grant_type": "refresh_token", "refresh_token": "1//lasting"},
            CLIENT
            | {
                "grant_type": "client_credentials",
                "scope": "https://outlook.office365.com/.default",
            },
        )


class _Session(SMTP):
    line_length_limit = 12_288  # RFC 4954, for an AUTH with a token
    command_size_limits = defaultdict(lambda: _Session.line_length_limit)


class _Controller(Controller):
    def factory(self):
        return _Session(self.handler, **self.SMTP_kwargs)


class OAuthSmtpServer(SmtpServer):
    """It ends a session whose token has expired."""

    controller_class = _Controller

    def __init__(self, tokens):
        super().__init__(auth_required=True, auth_require_tls=False)
        self._tokens, self._token = tokens, None
        self.url = self.url.replace("//", f"//{USER}@")
        self.gate = lambda stage: self._token not in tokens.live and "530 5.7.57 Not authenticated"

    async def auth_XOAUTH2(self, server, args):  # noqa: N802
        self._token = b64decode(args[1]).decode().removeprefix(f"user={USER}\1auth=Bearer ")[:-2]
        if self._token not in self._tokens.live:
            assert await server.challenge_auth('{"status":"401"}') == b""
        return AuthResult(success=self._token in self._tokens.live, handled=False)
