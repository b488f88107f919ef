"""Looks a street address up with the US Census geocoder, if the administrator's switch is on."""

import json
import logging
from dataclasses import dataclass
from http.client import HTTPException
from typing import Any
from urllib.parse import urlencode
from urllib.request import urlopen

from django.conf import settings
from django.core.exceptions import PermissionDenied

from core.access import Actor, Role, require_role
from core.selectors import site_settings
from core.values import BadValue, check_position, squeeze

TIMEOUT_S = 10.0
MOST_MATCHES = 8
_MOST_BYTES = 1_000_000

logger = logging.getLogger(__name__)


class LookUpFailed(Exception):
    """The geocoder gave no answer that we can use."""


@dataclass(frozen=True)
class AddressMatch:
    address: str
    latitude: float
    longitude: float
    uncertainty_m: float


def look_up_address(*, actor: Actor, address: str) -> list[AddressMatch]:
    """Each house that fits. The geocoder never answers with the centre of a town or a ZIP code."""
    require_role(actor, Role.STAFF)
    if not site_settings().online_maps:
        raise PermissionDenied("Address look-up is off. An administrator can turn it on.")
    query = {"address": squeeze(address), "benchmark": "Public_AR_Current", "format": "json"}
    url = settings.RFDOCKET_GEOCODER_URL
    try:
        with urlopen(
            f"{url}{'&' if '?' in url else '?'}{urlencode(query)}", timeout=TIMEOUT_S
        ) as answer:
            found = json.loads(answer.read(_MOST_BYTES))["result"]["addressMatches"]
        return [_match(match) for match in found[:MOST_MATCHES]]
    except (OSError, HTTPException, ValueError, LookupError, TypeError, BadValue) as error:
        # Only the kind of fault: the address is a complainant's, and must stay out of the log.
        logger.warning("The address look-up failed: %s", type(error).__name__)
        raise LookUpFailed(
            "The address service gave no usable answer. Try again, or place the pin by hand."
        ) from None


def _match(found: dict[str, Any]) -> AddressMatch:
    latitude, longitude = (round(float(found["coordinates"][axis]), 5) for axis in "yx")
    check_position(latitude, longitude)
    uncertainty_m = settings.RFDOCKET_GEOCODER_UNCERTAINTY_M
    return AddressMatch(squeeze(str(found["matchedAddress"])), latitude, longitude, uncertainty_m)
