from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from rest_framework import exceptions, status
from rest_framework.response import Response
from rest_framework.settings import api_settings
from rest_framework.views import exception_handler

from core.writes import StaleVersion


def handle_refusal(error: Exception, context: dict[str, Any]) -> Response | None:
    """Answer a service's refusal as DRF answers a serializer's."""
    if isinstance(error, StaleVersion):
        return Response({"detail": error.message}, status=status.HTTP_409_CONFLICT)
    if isinstance(error, ValidationError):
        by_field = (
            error.message_dict
            if hasattr(error, "error_dict")
            else {NON_FIELD_ERRORS: error.messages}
        )
        if NON_FIELD_ERRORS in by_field:
            by_field[api_settings.NON_FIELD_ERRORS_KEY] = by_field.pop(NON_FIELD_ERRORS)
        error = exceptions.ValidationError(by_field)
    return exception_handler(error, context)
