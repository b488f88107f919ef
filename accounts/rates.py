"""Limits on how often a thing may be tried, shared by every process of an install."""

import hashlib
import ipaddress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from django.conf import settings
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from accounts.models import RequestCount


@dataclass(frozen=True)
class Rate:
    name: str
    most: int
    period: timedelta

    def take(self, source: object) -> bool:
        """Count a try, and say whether it is within the limit. A rollback uncounts it."""
        key, ends_at = self._period_of(source)
        rows = RequestCount.objects
        if not rows.filter(key=key).exists():
            rows.filter(ends_at__lte=timezone.now()).delete()
            rows.bulk_create([RequestCount(key=key, ends_at=ends_at)], ignore_conflicts=True)
        return bool(rows.filter(key=key, count__lt=self.most).update(count=F("count") + 1))

    def is_spent(self, source: object) -> bool:
        key, _ = self._period_of(source)
        return RequestCount.objects.filter(key=key, count__gte=self.most).exists()

    def _period_of(self, source: object) -> tuple[str, datetime]:
        seconds = self.period.total_seconds()
        end = (timezone.now().timestamp() // seconds + 1) * seconds
        key = hashlib.sha256(ascii((self.name, source, end)).encode()).hexdigest()
        return key, datetime.fromtimestamp(end, UTC)


def too_many(request: HttpRequest, wait: timedelta) -> HttpResponse:
    seconds = int(wait.total_seconds())
    response = render(request, "accounts/too_many.html", {"minutes": seconds // 60}, status=429)
    response["Retry-After"] = str(seconds)
    return response


def client_address(request: HttpRequest) -> str | None:
    """Where a request came from, as the outermost of our own proxies saw it.

    Each proxy appends to X-Forwarded-For, so anything further left is the client's own claim.
    """
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    proxies = settings.RFDOCKET_PROXIES
    seen = forwarded[-proxies:][:1] if 0 < proxies <= len(forwarded) else []
    addresses = map(_source, [*seen, request.META.get("REMOTE_ADDR", "")])
    return next(filter(None, addresses), None)


def _source(text: str) -> str | None:
    host = text.strip()
    if host.startswith("[") or host.count(":") == 1:
        host = host.rpartition("]" if host.startswith("[") else ":")[0].lstrip("[")
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return None
    if isinstance(address, ipaddress.IPv4Address):
        return str(address)
    # One subscriber has a whole /64 to choose from.
    return str(address.ipv4_mapped or ipaddress.IPv6Address(int(address) >> 64 << 64))
