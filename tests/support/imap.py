"""A real Dovecot on loopback with one mailbox, and the mail that other servers would put in it."""

import imaplib
import shutil
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from grp import getgrgid

from imap_tools.utils import encode_folder

from core import events
from notifications.inbox.mailbox import fetch_new
from tests.support.processes import (
    Process,
    as_ordinary_user,
    find_program,
    free_port,
    is_listening,
    ordinary_account,
    server_folder,
)

CONFIGURATION = """
protocols = imap
listen = 127.0.0.1
base_dir = {folder}/run
state_dir = {folder}/state
log_path = /dev/stderr
{tls}
auth_failure_delay = 0
first_valid_uid = 1
default_login_user = {user}
default_internal_user = {user}
default_internal_group = {group}
mail_location = maildir:{folder}/mail
namespace inbox {{
  inbox = yes
  separator = /
  mailbox Unerwünscht {{
    special_use = \\Junk
  }}
}}
auth_username_chars =
{oauth}
passdb {{
  driver = static
  mechanisms = plain
  args = password={password}
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={folder}
}}
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = {port}
  }}
  inet_listener imaps {{
    port = {tls_port}
  }}
}}
"""
OAUTH = """
auth_mechanisms = plain xoauth2
passdb {{
  driver = oauth2
  mechanisms = xoauth2
  args = {file}
}}
"""
INTROSPECTION = """
introspection_mode = post
introspection_url = {url}
username_attribute = email
active_attribute = active
active_value = true
"""


def find_dovecot():
    return find_program("dovecot", "/usr/sbin")


class ImapServer:
    def __init__(self, certificate=None, *, password="sesame", introspection_url=None):
        self._folder, self.port, account = server_folder(), free_port(), ordinary_account()
        self.url = f"imap://docket:{password}@127.0.0.1:{self.port}"
        self._password = password
        names = {"user": account.pw_name, "group": getgrgid(account.pw_gid).gr_name}
        self.tls_port, tls = 0, "ssl = no"
        if certificate:
            pem = shutil.copyfile(certificate, self._folder / "server.pem")
            self.tls_port, tls = free_port(), f"ssl_cert = <{pem}\nssl_key = <{pem}"
        names |= {"tls": tls, "tls_port": self.tls_port, "password": password, "oauth": ""}
        if introspection_url:
            (self._folder / "oauth.conf").write_text(INTROSPECTION.format(url=introspection_url))
            names["oauth"] = OAUTH.format(file=self._folder / "oauth.conf")
        file = self._folder / "dovecot.conf"
        file.write_text(CONFIGURATION.format(folder=self._folder, port=self.port, **names))
        self._process = Process(find_dovecot(), "-F", "-c", file, **as_ordinary_user())
        self._process.wait_until(lambda: is_listening(self.port))

    def client(self):
        client = imaplib.IMAP4("127.0.0.1", self.port)
        client.authenticate("PLAIN", lambda challenge: f"\0docket\0{self._password}".encode())
        return client

    def put(self, *mails, flags=None, arrived=None, folder="INBOX"):
        name = encode_folder(folder)
        with self.client() as client:
            client.create(name)
            for mail in mails:
                assert client.append(name, flags, arrived, bytes(mail))[0] == "OK"

    def receive(self, *mails):
        """Put mail in the mailbox, read it as the sweep would, and run the handlers."""
        self.put(*mails)
        filed = fetch_new()
        events.run_pending()
        return filed

    def stop(self):
        self._process.stop()
        shutil.rmtree(self._folder, ignore_errors=True)


def reply_to(message, text="Thank you, noted.", *, sender=None, headers=()):
    mail = EmailMessage()
    mail["From"], mail["To"] = sender or message.to, "rfdocket@localhost"
    mail["Subject"], mail["Date"] = f"Re: {message.subject}", formatdate()
    mail["Message-ID"], mail["In-Reply-To"] = make_msgid(domain="x.example"), message.message_id
    for name, value in dict(headers).items():
        del mail[name]
        mail[name] = value
    mail.set_content(text)
    return mail


def auto_reply_to(message):
    return reply_to(message, "I am away.", headers={"Auto-Submitted": "auto-replied"})


def report_on(message, status="5.1.1", action=None):
    """A delivery report as RFC 3464 lays it out, enclosing the whole message."""
    action = action or {"5": "failed", "4": "delayed", "2": "delivered"}[status[0]]
    head = f"""\
From: Mail Delivery System <MAILER-DAEMON@relay.example>
To: rfdocket@localhost
Subject: Delivery report
Message-ID: {make_msgid(domain="relay.example")}
Content-Type: multipart/report; report-type=delivery-status; boundary=part

--part
Content-Type: text/plain

This is the mail system at relay.example.

--part
Content-Type: message/delivery-status

Reporting-MTA: dns; relay.example

Final-Recipient: rfc822; {message.to}
Action: {action}
Status: {status}
Diagnostic-Code: smtp; {status[0]}50 Mailbox
 unavailable

--part
Content-Type: message/rfc822

"""
    return head.replace("\n", "\r\n").encode() + bytes(message.source.raw) + b"\r\n--part--\r\n"
