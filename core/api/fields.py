"""API fields that read values as forms and imports do.

They extend DRF's own date, float and decimal fields, and so have those types in the schema.
"""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

from rest_framework import serializers

from core import values

T = TypeVar("T")


def _read(sent: object, parse: Callable[[str], T]) -> T:
    if isinstance(sent, bool) or not isinstance(sent, str | int | float | Decimal | date):
        raise serializers.ValidationError("Send text or a number.", code="invalid")
    try:
        return parse(values.format_number(sent) if isinstance(sent, float) else str(sent))
    except values.BadValue as refusal:
        raise serializers.ValidationError(str(refusal), code="invalid") from None


class _BlankIsNull(serializers.Field):  # type: ignore[type-arg]
    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        is_blank = isinstance(data, str) and values.is_blank(data)
        return super().validate_empty_values(None if is_blank else data)


class DateField(_BlankIsNull, serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        return _read(value, values.parse_date)


class NumberField(_BlankIsNull, serializers.FloatField):
    """A number in `unit`. With unit="m", "150 ft" is converted."""

    def __init__(self, *, unit: str = "", **kwargs: Any) -> None:
        self.unit = unit
        super().__init__(**kwargs)

    def to_internal_value(self, data: Any) -> float:
        return _read(data, partial(values.parse_number, unit=self.unit))


class PowerField(NumberField):
    """A power in `unit` (W or kW), which may be sent as text in W, kW, dBW or dBm."""

    def __init__(self, *, unit: str = "W", **kwargs: Any) -> None:
        super().__init__(unit=unit, **{"min_value": 0, **kwargs})

    def to_internal_value(self, data: Any) -> float:
        return _read(data, partial(values.parse_power, unit=self.unit))


class LatitudeField(NumberField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"min_value": -90, "max_value": 90, **kwargs})

    def to_internal_value(self, data: Any) -> float:
        return _read(data, values.parse_latitude)


class LongitudeField(NumberField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"min_value": -180, "max_value": 180, **kwargs})

    def to_internal_value(self, data: Any) -> float:
        return _read(data, values.parse_longitude)


class MoneyField(_BlankIsNull, serializers.DecimalField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"max_digits": 12, "decimal_places": 2, **kwargs})

    def to_internal_value(self, data: Any) -> Decimal:
        return _read(data, values.parse_money)


class ParsedField(serializers.CharField):
    """Text read by any parser of `core.values`: `ParsedField(parse=values.parse_frn)`."""

    def __init__(self, *, parse: Callable[[str], str], **kwargs: Any) -> None:
        self.parse = parse
        super().__init__(**kwargs)

    def to_internal_value(self, data: Any) -> str:
        return _read(data, self.parse)


class VersionField(serializers.IntegerField):
    """Name it `version`. See `core.writes.lock`."""

    def __init__(self) -> None:
        text = "The version that you read. If it is outdated, the answer is 409."
        super().__init__(required=False, help_text=text)


def validate_position(latitude: float | None, longitude: float | None) -> None:
    """Call from a serializer's `validate()`: keys any fault of the pair by its field."""
    try:
        values.check_position(latitude, longitude)
    except values.BadPosition as refusal:
        raise serializers.ValidationError({refusal.part: [str(refusal)]}) from None
