"""Finds pages as a user does: by following links."""

import re
from collections import Counter, deque
from dataclasses import dataclass
from html import unescape
from urllib.parse import urlsplit

from django.urls import resolve
from django.utils.html import strip_tags

from tests.support.people import client_of

_LINK = re.compile(r'<a [^>]*?href="(/[^"#]*)')
_UNREAD = re.compile(r"<(script|svg)\b.*?</\1>", re.DOTALL)
_DOWNLOAD = re.compile(r"export=|\.(pdf|zip|csv|xlsx)$|/(files|preview|certificate|schema)/(?!add)")
# What these offer depends on the record's state, so every one is read. Of other pages, one is.
_VARIED = ("complaint-detail", "complaint-costs", "plan-detail", "notice-detail", "upload-add")


@dataclass(frozen=True)
class Visit:
    url: str
    route: str
    status: int
    text: str


def route_of(url):
    return resolve(urlsplit(url).path).view_name


def crawl(user):
    """The pages that the user's links lead to, from Today, refusals included."""
    client, waiting, seen, visits = client_of(user), deque(["/"]), {"/"}, []
    queued = Counter([route_of("/")])
    while waiting:
        url = waiting.popleft()
        answer = client.get(url, follow=True)
        if not answer["Content-Type"].startswith("text/html"):
            continue
        text = unescape(strip_tags(_UNREAD.sub("", answer.text)))
        visits.append(Visit(url, route_of(url), answer.status_code, text))
        for link in map(unescape, _LINK.findall(answer.text)):
            route = route_of(link)
            if link in seen or _DOWNLOAD.search(link) or (queued[route] and route not in _VARIED):
                continue
            seen.add(link)
            queued[route] += 1
            waiting.append(link)
    return visits
