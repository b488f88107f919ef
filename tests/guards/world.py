"""One of everything, made through the services, with awkward text in every free-text field.

Alpine is "us". Bayside, the partner, shares two towers with it and so their cases. Cedar is the
outsider. Elm has a part in a case that has not been disclosed to it. Dogwood, Fir and the spare
licensee have no users.
"""

from datetime import date
from types import SimpleNamespace

from django.core.files.uploadedfile import SimpleUploadedFile
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.models import User
from accounts.services import first_start, licensees, passwords, people, second_factor, tokens
from accounts.services.site import change_settings
from core import writes
from core.access import COMMAND_LINE
from core.audit import topic_of
from core.events import run_pending
from dashboard.calendar import feed
from dashboard.imports import work
from dashboard.imports.services import upload_file
from dashboard.selectors.rules import get_rule
from dashboard.services.rules import record_end
from notifications.compose import Attachment
from notifications.inbox.filing import file_mail
from notifications.models import Message
from notifications.services import queue_message
from tests.guards import world_cases, world_plans, world_stations
from tests.guards.texts import line, paragraph
from tests.support.imap import reply_to, report_on
from tests.support.people import PASSWORD

USERS = ("outsider", "partner", "viewer", "staff", "manager", "administrator", "undisclosed")
UPLOAD = (
    "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w,<i x='1'>\n"
    "\"{licensee}\",zqaccount <i x='1'>,Far Field,38.5,-95.5,1999-03-15,1000,=1+1\n"
)


def build(mail_server):
    world = SimpleNamespace()
    _add_licensees(world)
    _add_people(world)
    world_stations.add(world)
    world_cases.add(world)
    world_plans.add(world, mail_server)
    _add_mail(world, mail_server)
    _add_the_rest(world)
    run_pending()
    return world


def code_of(user):
    return f"{totp(TOTPDevice.objects.get(user=user).bin_key):06}"


def token_of(purpose, link):
    return purpose.path(link).split("/")[3]


def _add_licensees(world):
    for name in ("alpine", "bayside", "cedar", "dogwood", "elm", "fir", "spare"):
        licensee = licensees.add_licensee(
            actor=COMMAND_LINE,
            name=line(name.title()),
            services=["WCS", "FM", "700MHz"],
            phone=line("555"),
            postal_address=paragraph("Office"),
            time_zone="America/Chicago",
            response_target_days=2,
            repair_target_days=14,
        )
        contact = licensees.add_contact(
            actor=COMMAND_LINE,
            licensee=licensee,
            name=line("Desk"),
            email=f"desk@{name}.example",
            phone=line("555"),
            is_coordinator=True,
        )
        vars(world).update({name: licensee, f"{name}_contact": contact})


def _add_people(world):
    def user(name, licensee, role, /, **fields):
        made = User(email=f"{name}@example.org", licensee=licensee, role=role, **fields)
        made.name = made.name or line(name.title())
        made.set_password(PASSWORD)
        writes.save(COMMAND_LINE, made, action="user.added", summary="Added")
        setattr(world, name, made)
        return made

    for role in ("viewer", "staff", "manager"):
        user(role, world.alpine, role)
    # A viewer by role, so that only the flag can be what lets them in.
    user("administrator", world.alpine, "viewer", is_admin=True)
    user("partner", world.bayside, "manager")
    user("outsider", world.cedar, "manager")
    user("undisclosed", world.elm, "manager")
    colleague = user("colleague", world.alpine, "staff", name=line("zqaccount"))
    second_factor.enrolment(colleague)
    second_factor.turn_on(actor=colleague, code=code_of(colleague))
    world.invited, _ = people.invite(
        actor=world.manager, licensee=world.alpine, email="zqaccount@example.org", name=line("New")
    )
    world.entered_contact = licensees.add_contact(
        actor=world.undisclosed,
        licensee=world.spare,
        name=line("Desk"),
        email="entered@spare.example",
        phone=line("555"),
    )
    world.secrets = {}
    for name in USERS:
        owner = getattr(world, name)
        label = line("zqaccount" if owner.licensee == world.alpine else "Script")
        token, world.secrets[name] = tokens.add_token(actor=owner, user=owner, name=label)
        setattr(world, f"{name}_token", token)
        setattr(world, f"{name}_licensee", owner.licensee)
        url = feed.start_feed(actor=owner)
        setattr(world, f"{name}_feed", url.split("/")[-2])
    invitation = passwords.INVITATION.live(topic_of(world.invited)).get()
    world.invitation_link = token_of(passwords.INVITATION, invitation)
    world.reset_link = token_of(passwords.RESET, passwords.RESET.issue(topic_of(colleague)))
    world.first_link = token_of(first_start.FIRST_START, first_start.FIRST_START.issue("install:1"))


def _add_mail(world, mail_server):
    def send(key):
        return queue_message(
            key=key,
            to="zqmail@example.org",
            to_name=paragraph("zqmail"),
            subject=paragraph("zqmail"),
            body=paragraph("zqmail"),
            attachments=[Attachment(line("zqmail"), b"<html>zqmail", "text/html")],
            topic=topic_of(world.alpine),
            licensee_id=world.alpine.pk,
        )

    def receive(message, words, **headers):
        headers = {"Subject": line(words), **headers}
        mail = reply_to(
            message, paragraph(words), sender='"=1+1 <i x=1>" <a@b.example>', headers=headers
        )
        mail.add_attachment(f"<html>{words}", subtype="html", filename=line(words))
        return file_mail(bytes(mail))

    world.bounced = send("bounced")
    mail_server.deliver()
    file_mail(bytes(report_on(world.bounced)))
    world.waiting = send("waiting")
    world.incoming = receive(world.bounced, "zqmail")
    world.unmatched = receive(world.bounced, "zqunmatched", **{"In-Reply-To": "<no@x.example>"})
    receipt = Message.objects.filter(
        topic=topic_of(world.own_case), to=world.own_case.email
    ).first()
    receive(receipt, "zqmail")
    run_pending()
    world.reply = world.own_case.replies.get()


def _add_the_rest(world):
    change_settings(actor=COMMAND_LINE, online_maps=True)
    text = get_rule("27-57").text
    record_end(actor=COMMAND_LINE, text=text, ended_on=date(2030, 1, 1), source=paragraph("Order"))
    content = UPLOAD.format(licensee=world.alpine.name.replace('"', '""')).encode()
    file = SimpleUploadedFile("=zqaccount <i x='1'>.csv", content)
    world.upload = upload_file(actor=world.staff, kind="transmitters", file=file, options={})
    work.run(world.upload)
