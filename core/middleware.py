from collections.abc import Callable, Mapping, Sequence

from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

from core import effects, questions
from core.access import actor_of
from core.actions import action


def one_action(
    get_response: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    """A request is one action, which is finished before the request is answered."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        with action() as under_way:
            response = get_response(request)
            # A page has asked first. A program goes ahead, and is told.
            is_program = hasattr(response, "accepted_renderer") and response.status_code < 300
            is_known = is_program and request.user.is_authenticated
            if is_known and (words := effects.so_far(actor_of(request), under_way)):
                questions.warn(words)
            return response

    return middleware


class PossibleIds(MiddlewareMixin):
    """A number past 64 bits in an address is no record's id, and SQLite cannot be asked for it."""

    def process_view(
        self,
        request: HttpRequest,
        view: Callable[..., object],
        args: Sequence[object],
        kwargs: Mapping[str, object],
    ) -> None:
        if any(isinstance(value, int) and value >= 2**63 for value in kwargs.values()):
            raise Http404("No record has that id.")
