from collections.abc import Callable

from django.contrib.auth.middleware import get_user
from django.core.signals import request_finished
from django.dispatch import receiver
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone

from accounts.links import keep_address_private
from accounts.models import User

Handler = Callable[[HttpRequest], HttpResponseBase]


def local_time(get_response: Handler) -> Handler:
    """Show times in the user's zone. The sign-in backend has already loaded the licensee."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        # Services need the user itself, not Django's lazy stand-in.
        request.user = get_user(request)
        if isinstance(request.user, User):
            timezone.activate(request.user.zone)
        return get_response(request)

    return middleware


@receiver(request_finished)
def _forget_time_zone(**signal: object) -> None:
    """Not in the middleware: an export is still streaming when that returns."""
    timezone.deactivate()


def private_links(get_response: Handler) -> Handler:
    """Covers every answer under /link/, error pages included."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if request.path_info.startswith("/link/"):
            keep_address_private(response)
        return response

    return middleware
