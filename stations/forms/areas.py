import json
from typing import Any

from django import forms

from core import fields
from core.forms import Paragraph, VersionField
from core.values import BadValue, parse_frn
from rulebook.geography.areas import INCUMBENT_RADIUS_KM
from stations.area_codes import parse_county_list, parse_markets
from stations.models.areas import AreaService


def _parse_json(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise BadValue("This is not GeoJSON. Paste a Polygon or MultiPolygon.") from None


class OutlineField(fields.ParsedField):
    widget = Paragraph

    def __init__(self, **options: Any) -> None:
        super().__init__(parse=_parse_json, required=False, empty_value=None, **options)

    def prepare_value(self, value: Any) -> Any:
        return json.dumps(value) if isinstance(value, dict) else value


def _counties(**options: Any) -> forms.Field:
    return fields.ParsedField(parse=parse_county_list, required=False, **options)


def _markets(**options: Any) -> forms.Field:
    return fields.ParsedField(parse=parse_markets, required=False, **options)


def _frn() -> forms.Field:
    return fields.ParsedField(parse=parse_frn, required=False, label="FCC Registration Number")


class AreaForm(forms.Form):
    version = VersionField()
    name = forms.CharField(
        label="Holder", max_length=200, help_text="The licensee or lessee. A new name adds one."
    )
    frn = _frn()
    call_sign = forms.CharField(max_length=40)
    service = forms.ChoiceField(choices=AreaService.choices)
    expires = fields.DateField(required=False)
    retired = forms.BooleanField(required=False, label="Retired: it gets no more notices")

    latitude = fields.LatitudeField(required=False, label="Latitude of the centre")
    longitude = fields.LongitudeField(required=False, label="Longitude of the centre")
    radius_km = fields.NumberField(
        unit="km",
        required=False,
        label="Radius (km)",
        help_text=f"{INCUMBENT_RADIUS_KM} km (35 miles) if left empty.",
    )
    market = _markets(label="Or a market", help_text="A Basic Trading Area, like BTA166.")
    counties = _counties(
        label="Or counties", help_text="FIPS codes, or names like “Weld, CO; Adams, CO”."
    )
    geometry = OutlineField(label="Or an outline", help_text="A GeoJSON Polygon or MultiPolygon.")

    excluded_counties = _counties()
    excluded_market = _markets()
    excluded_geometry = OutlineField(label="Excluded outline")

    def _group(self, *names: str) -> list[forms.BoundField]:
        return [self[name] for name in names]

    def licence_fields(self) -> list[forms.BoundField]:
        return self._group("name", "frn", "call_sign", "service", "expires", "retired")

    def area_fields(self) -> list[forms.BoundField]:
        return self._group("latitude", "longitude", "radius_km", "market", "counties", "geometry")

    def exclusion_fields(self) -> list[forms.BoundField]:
        return self._group("excluded_counties", "excluded_market", "excluded_geometry")

    def has_exclusions(self) -> bool:
        return any(field.value() for field in self.exclusion_fields())


class HolderForm(forms.Form):
    version = VersionField()
    name = forms.CharField(max_length=200)
    frn = _frn()


class ContactForm(forms.Form):
    version = VersionField()
    email = forms.EmailField(
        label="E-mail", required=False, help_text="With none, notices are printed as letters."
    )
    phone = forms.CharField(max_length=40, required=False)
    attention = forms.CharField(label="For the attention of", max_length=200, required=False)
    postal_address = forms.CharField(widget=Paragraph, max_length=1000, required=False)
    keep = forms.BooleanField(
        label="Keep these corrections when files are imported", required=False, initial=True
    )

    def clean_postal_address(self) -> str:
        return "\n".join(self.cleaned_data["postal_address"].splitlines())
