"""Signed links, which let someone without an account use one page.

    REPLY = Purpose("reply", route="reply-link", lifetime=timedelta(days=90))
    path("link/reply/<str:token>/", reply_page, name="reply-link")

    @REPLY.view
    def reply_page(request: HttpRequest, link: Link) -> HttpResponse: ...

    url = REPLY.url(REPLY.issue(topic_of(case), holder=topic_of(licensee)))

The service that issues or revokes a link checks the permission and writes the audit event.
A link's page changes nothing on GET, because mail scanners follow links.
Call `issue` or `renew` each time that a licensee's link is mailed: they note whom it reaches.
"""

import re
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from django.utils.crypto import constant_time_compare, salted_hmac

from accounts.models import Licensee, Link
from accounts.rates import Rate, client_address, too_many
from accounts.selectors import case_addressees
from core.audit import topic_of
from core.text import absolute_url

View = Callable[..., HttpResponseBase]

# Counted apart, so that nobody's guesses can shut out the holder of a true link.
USES = Rate("uses of a link", 60, timedelta(minutes=5))
GUESSES = Rate("unknown links", 20, timedelta(minutes=5))
# Part of every link that was ever mailed, so it must not change, even if this file moves.
_SALT = "accounts.links"
_TOKEN = re.compile(r"([0-9]{1,18})-[0-9a-f]{32}")


@dataclass(frozen=True)
class Purpose:
    name: str
    route: str
    lifetime: timedelta | None  # None lasts until it is revoked
    remedy: str = "Ask whoever sent it for a new one."
    offers_sign_in: bool = False

    def issue(self, topic: str, *, holder: str = "") -> Link:
        """A new link. `holder` tells apart a record's links, as "licensee:4"; never a name."""
        return Link.objects.create(
            purpose=self.name,
            topic=topic,
            holder=holder,
            nonce=secrets.token_hex(16),
            expires_at=self._expiry(),
            reached=_addresses_of(holder),
        )

    def renew(self, topic: str, *, holder: str = "") -> Link:
        """The holder's live link with its full lifetime again, or else a new one."""
        link = self.live(topic, holder=holder).last()
        if link is None:
            return self.issue(topic, holder=holder)
        link.expires_at = self._expiry()
        link.reached = sorted({*link.reached, *_addresses_of(holder)})
        link.save(update_fields=["expires_at", "reached"])
        return link

    def live(self, topic: str, *, holder: str | None = None) -> QuerySet[Link]:
        links = Link.objects.filter(_is_live(), purpose=self.name, topic=topic).order_by("id")
        return links if holder is None else links.filter(holder=holder)

    def revoke(self, topic: str, *, holder: str | None = None) -> int:
        """End a record's links, or one holder's, and say how many there were."""
        return self.live(topic, holder=holder).update(revoked_at=timezone.now())

    def path(self, link: Link) -> str:
        return reverse(self.route, kwargs={"token": _token(link)})

    def url(self, link: Link) -> str:
        return absolute_url(self.path(link))

    def resolve(self, token: str) -> Link | None:
        """The link that a token was signed for, whether or not it is still live."""
        match = _TOKEN.fullmatch(token)
        link = Link.objects.filter(purpose=self.name, pk=match[1]).first() if match else None
        return link if link and constant_time_compare(token, _token(link)) else None

    def view(self, page: View) -> View:
        """Calls `page(request, link, ...)` for a live link, and answers all else itself."""

        @login_not_required
        @wraps(page)
        def guarded(request: HttpRequest, token: str, **others: Any) -> HttpResponseBase:
            link = self.resolve(token)
            rate, source = (USES, link.pk) if link else (GUESSES, client_address(request))
            if not rate.take(source):
                return too_many(request, rate.period)
            if link is None or link.revoked_at or link.has_expired:
                return self.dead_end(request, link)
            return page(request, link, **others)

        return guarded

    def dead_end(self, request: HttpRequest, link: Link | None) -> HttpResponse:
        context = {"link": link, "purpose": self}
        return render(request, "accounts/dead_link.html", context, status=410 if link else 404)

    def _expiry(self) -> datetime | None:
        return timezone.now() + self.lifetime if self.lifetime else None


def use_up(link: Link) -> bool:
    """End a one-time link. Of two requests that race to use it, only one is told True."""
    return bool(Link.objects.filter(_is_live(), pk=link.pk).update(revoked_at=timezone.now()))


def revoke_all(topic: str) -> int:
    """End a record's links of every purpose."""
    return Link.objects.filter(_is_live(), topic=topic).update(revoked_at=timezone.now())


def outdate_links_of(licensee: Licensee) -> int:
    """End a licensee's links of every purpose, since they may now be in the wrong hands."""
    theirs = Link.objects.filter(_is_live(), holder=topic_of(licensee))
    return theirs.update(revoked_at=timezone.now(), is_outdated=True)


def licensee_holding(holder: str) -> int | None:
    kind, _, pk = holder.partition(":")
    return int(pk) if kind == "licensee" else None


def keep_address_private(response: HttpResponseBase) -> None:
    """The address of a link's page is its key, so it must reach no cache, index or other site."""
    add_never_cache_headers(response)
    # Under "no-referrer" browsers post with a null Origin, which the CSRF check refuses.
    response["Referrer-Policy"] = "strict-origin"
    response["X-Robots-Tag"] = "noindex, nofollow"


def _addresses_of(holder: str) -> list[str]:
    licensee_id = licensee_holding(holder)
    addressees = case_addressees(licensee_id) if licensee_id else []
    return sorted(one.email.lower() for one in addressees)


def _is_live() -> Q:
    return Q(revoked_at=None) & (Q(expires_at=None) | Q(expires_at__gt=timezone.now()))


def _token(link: Link) -> str:
    signed = f"{link.pk}:{link.purpose}:{link.topic}:{link.holder}:{link.nonce}"
    return f"{link.pk}-{salted_hmac(_SALT, signed, algorithm='sha256').hexdigest()[:32]}"
