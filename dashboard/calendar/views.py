from datetime import date, timedelta

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from accounts.access import user_of
from accounts.models import Link, User
from dashboard.calendar import feed, selectors

YEARS = range(1900, 2200)


@require_safe
def month_page(request: HttpRequest, year: int | None = None, month: int = 1) -> HttpResponse:
    today = user_of(request).licensee.today
    first = today.replace(day=1) if year is None else _date(year, month, 1)
    days = selectors.month_grid(user_of(request), first)
    context = {
        "title": "Calendar",
        "today": today,
        "month": first,
        "previous": first - timedelta(days=1),
        "next": first + timedelta(days=31),
        "days": days,
        "is_empty": not any(day.entries for day in days),
    }
    return render(request, "dashboard/calendar/month.html", context)


@require_safe
def day_page(request: HttpRequest, year: int, month: int, day: int) -> HttpResponse:
    on = _date(year, month, day)
    context = {"day": on, "entries": selectors.entries(user_of(request), on, on)}
    return render(request, "dashboard/calendar/day.html", context)


@never_cache
@require_safe
def feed_page(request: HttpRequest) -> HttpResponse:
    context = {"title": "Calendar feed", "url": feed.feed_url(user_of(request))}
    return render(request, "dashboard/calendar/feed.html", context)


@require_POST
def start_feed(request: HttpRequest) -> HttpResponse:
    feed.start_feed(actor=user_of(request))
    return redirect("calendar-feed")


@require_POST
def stop_feed(request: HttpRequest) -> HttpResponse:
    feed.stop_feed(actor=user_of(request))
    messages.success(request, "The feed's address no longer works.")
    return redirect("calendar-feed")


@feed.FEED.view
@require_safe
def feed_file(request: HttpRequest, link: Link) -> HttpResponse:
    user = get_object_or_404(User, pk=link.topic_id, is_active=True)
    return HttpResponse(feed.render_feed(user), content_type="text/calendar; charset=utf-8")


def _date(year: int, month: int, day: int) -> date:
    try:
        if year in YEARS:
            return date(year, month, day)
    except (ValueError, OverflowError):
        pass
    raise Http404("There is no such day.")
