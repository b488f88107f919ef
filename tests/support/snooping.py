"""All that a user can read about cases, as one text in which to look for what it must not hold."""

import re
from html import unescape
from urllib.parse import urlsplit

from django.db.models import Q
from django.test import Client
from django.urls import reverse

from accounts.models import Contact, RequestCount, User
from complaints.models.cases import Complaint
from core.events import run_pending
from notifications.models import Source
from stations.models.sites import Transmitter
from tests.guards.contents import words_in
from tests.support.people import api_of, client_of

_PAGES = (
    "today complaint-list reply-list target-list calendar cost-open-items statement-list "
    "message-list incoming-list trust-list"
)
_LISTS = (
    "complaint activity remedy attachment reply shutdown cost ledger target payment statement "
    "message incoming pending-change"
)
_EXPORTS = ("complaints", "determinations", "shares", "targets", "statements")
_OF_A_CASE = (
    "complaint-detail complaint-history complaint-determinations complaint-notes share-detail"
)
_HREF = re.compile(r'(?:href|src)="([/?][^"#]*)')
_FOLLOWED = re.compile(r"/(cases|costs|statements|mail)/")
# The ZIP holds the PDF, the other formats repeat the CSV, and these forms show nothing of a case.
_REPEATS = re.compile(r"export=(?!csv)|file\.pdf|/cases/new/|/agreements/|[?&](from|first|to)=")
# Random letters would now and then spell a marker.
_CSRF_TOKEN = re.compile(r'"[A-Za-z0-9]{64}"')
_SIGNED_LINK = re.compile(r"https?://\S+/link/\S+")


def everything_readable_by(user, *, mail_after=0, own_cases=True):
    """Its pages, API answers, exports and files, and the mail that its licensee was sent.

    Mail cannot be called back, so `mail_after` leaves out the raw messages up to that id.
    Leaving out the pages of its `own_cases` saves time.
    Runs of white space become one space, since PDFs and mail wrap their lines.
    """
    run_pending()
    addresses = {
        *User.objects.filter(licensee=user.licensee_id).values_list("email", flat=True),
        *Contact.objects.filter(licensee=user.licensee_id).values_list("email", flat=True),
    }
    mail = everything_mailed_to(*addresses, after=mail_after)
    received = Complaint.objects.filter(licensee=user.licensee_id).values_list("pk", flat=True)
    skipped = set() if own_cases else set(received)
    return " ".join("\n".join([*_pages(user, skipped), *_api(user, skipped), mail]).split())


def everything_mailed_to(*addresses, after=0):
    """The exact mail, and the pages behind the signed links in it."""
    run_pending()
    theirs = Q(Q(pk__in=()), *(Q(message__to__iexact=a) for a in addresses if a), _connector=Q.OR)
    mails = [words_in(bytes(one.raw)) for one in Source.objects.filter(theirs, pk__gt=after)]
    links = {urlsplit(url).path for mail in mails for url in _SIGNED_LINK.findall(mail)}
    # Or a long test would read nothing but "too many requests".
    RequestCount.objects.all().delete()
    pages = [_words(Client().get(link)) for link in sorted(links)]
    return " ".join("\n".join([*mails, *pages]).split())


def _words(answer):
    assert answer.status_code < 429, answer
    content = b"".join(answer.streaming_content) if answer.streaming else answer.content
    words = _CSRF_TOKEN.sub("", words_in(content))
    return unescape(f"{answer.headers.get('Content-Disposition', '')}\n{words}")


def _pages(user, skipped):
    client, log = client_of(user), reverse("complaint-log")
    own = Transmitter.objects.filter(licensee=user.licensee_id).values_list("pk", flat=True)
    waiting = [
        *map(reverse, _PAGES.split()),
        *(f"{log}?transmitter={pk}" for pk in own),
        *(case.get_absolute_url() for case in Complaint.objects.all()),
    ]
    seen, left_out = set(waiting), tuple(f"/cases/{pk}/" for pk in skipped)
    for url in waiting:
        if url.startswith(left_out):
            continue
        answer = client.get(url)
        yield _words(answer)
        if answer.streaming or not answer.get("Content-Type", "").startswith("text/html"):
            continue
        for link in map(unescape, _HREF.findall(answer.text)):
            link = url.partition("?")[0] + link if link.startswith("?") else link
            if link not in seen and _FOLLOWED.match(link) and not _REPEATS.search(link):
                seen.add(link)
                waiting.append(link)


def _api(user, skipped):
    api = api_of(user)
    urls = [
        *(reverse(f"api:{name}-list") for name in _LISTS.split()),
        *(reverse("api:export-file", args=[name, "csv"]) for name in _EXPORTS),
        *(
            reverse(f"api:{name}", args=[pk])
            for pk in Complaint.objects.exclude(pk__in=skipped).values_list("pk", flat=True)
            for name in _OF_A_CASE.split()
        ),
    ]
    for url in urls:
        answer = api.get(url)
        yield _words(answer)
        data = getattr(answer, "data", None)
        if isinstance(data, dict) and data.get("next"):
            urls.append(data["next"])
