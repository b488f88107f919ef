from collections.abc import Callable, Mapping, Sequence

from django.http import Http404, HttpRequest
from django.utils.deprecation import MiddlewareMixin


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
