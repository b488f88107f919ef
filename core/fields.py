"""Form fields that read values as imports and the API do.

Each takes the arguments of the Django field it extends, so it also fits `Meta.field_classes`.
"""

from collections.abc import Callable
from datetime import date, datetime
from functools import partial
from typing import Any, TypeVar

from django import forms

from core import values

T = TypeVar("T")


def _read(typed: object, parse: Callable[[str], T]) -> T | None:
    if typed is None or values.is_blank(str(typed)):
        return None
    try:
        return parse(str(typed))
    except values.BadValue as refusal:
        raise forms.ValidationError(str(refusal), code="invalid") from None


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class FigureInput(forms.TextInput):
    """A text box, since a browser's number box refuses units, separators and degree signs."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"autocomplete": "off", "spellcheck": "false", **(attrs or {})})

    def format_value(self, value: object) -> str | None:
        return super().format_value(
            values.format_number(value) if isinstance(value, float) else value
        )


class DateField(forms.DateField):
    widget = DateInput

    def to_python(self, value: Any) -> date | None:
        if isinstance(value, datetime):
            return value.date()
        return _read(value, values.parse_date)


class NumberField(forms.FloatField):
    """A number in `unit`. With unit="m", "150 ft" is converted."""

    widget = FigureInput

    def __init__(self, *, unit: str = "", **kwargs: Any) -> None:
        self.unit = unit
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> Any:
        return _read(value, partial(values.parse_number, unit=self.unit))


class PowerField(NumberField):
    """A power in `unit` (W or kW), which may be typed in W, kW, dBW or dBm."""

    def __init__(self, *, unit: str = "W", **kwargs: Any) -> None:
        super().__init__(unit=unit, **kwargs)

    def to_python(self, value: Any) -> Any:
        return _read(value, partial(values.parse_power, unit=self.unit))


class LatitudeField(NumberField):
    def to_python(self, value: Any) -> Any:
        return _read(value, values.parse_latitude)


class LongitudeField(NumberField):
    def to_python(self, value: Any) -> Any:
        return _read(value, values.parse_longitude)


class MoneyField(forms.DecimalField):
    widget = FigureInput

    def to_python(self, value: Any) -> Any:
        return _read(value, values.parse_money)


class ParsedField(forms.CharField):
    """Text read by any parser of `core.values`: `ParsedField(parse=values.parse_frn)`."""

    def __init__(self, *, parse: Callable[[str], Any], **kwargs: Any) -> None:
        self.parse = parse
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> Any:
        return _read(value, self.parse) or self.empty_value


def clean_position(
    form: forms.BaseForm, latitude: str = "latitude", longitude: str = "longitude"
) -> None:
    """Call from a form's `clean()`: puts any fault of the pair on the field that has it."""
    if latitude in form.errors or longitude in form.errors:
        return
    try:
        values.check_position(form.cleaned_data.get(latitude), form.cleaned_data.get(longitude))
    except values.BadPosition as refusal:
        form.add_error(latitude if refusal.part == "latitude" else longitude, str(refusal))
