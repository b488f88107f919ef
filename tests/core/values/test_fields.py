from datetime import date
from decimal import Decimal

import pytest
from django import forms
from rest_framework import serializers

from core import fields, values
from core.api import fields as api_fields


class SiteForm(forms.Form):
    on = fields.DateField()
    latitude = fields.LatitudeField(required=False)
    longitude = fields.LongitudeField(required=False)
    power = fields.PowerField(unit="kW", max_value=100)
    height = fields.NumberField(unit="m", required=False)
    cost = fields.MoneyField(min_value=0)
    frn = fields.ParsedField(parse=values.parse_frn)

    def clean(self):
        fields.clean_position(self)


class SiteSerializer(serializers.Serializer):
    on = api_fields.DateField()
    latitude = api_fields.LatitudeField(allow_null=True)
    longitude = api_fields.LongitudeField(allow_null=True)
    power = api_fields.PowerField(unit="kW", max_value=100)
    height = api_fields.NumberField(unit="m", allow_null=True)
    cost = api_fields.MoneyField(min_value=0)
    frn = api_fields.ParsedField(parse=values.parse_frn)

    def validate(self, attrs):
        api_fields.validate_position(attrs["latitude"], attrs["longitude"])
        return attrs


TYPED = {
    "on": "July 1, 1999",
    "latitude": "39° 6′ 0″ N",
    "longitude": "94.6 W",
    "power": "2,000 W",
    "height": "N/A",
    "cost": "$1,250.00",
    "frn": "1234567",
}
READ = [date(1999, 7, 1), 39.1, -94.6, 2, None, Decimal("1250.00"), "0001234567"]


def test_a_form_and_the_api_read_typed_values_alike():
    form, body = SiteForm(TYPED), SiteSerializer(data=TYPED)
    assert (form.is_valid(), body.is_valid()) == (True, True)
    assert list(form.cleaned_data.values()) == list(body.validated_data.values()) == READ


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("on", "2/30/99"),
        ("on", "-"),
        ("longitude", "94.6"),
        ("longitude", ""),
        ("latitude", "94.6 W"),
        ("power", "101"),
        ("cost", "-1"),
    ],
)
def test_a_form_and_the_api_put_a_fault_on_the_same_field(name, text):
    body = SiteSerializer(data=TYPED | {name: text})
    assert not body.is_valid()
    assert list(SiteForm(TYPED | {name: text}).errors) == list(body.errors) == [name]


@pytest.mark.parametrize("odd", [True, [], {"a": 1}, float("nan"), float("inf"), 10**400, "\0"])
def test_odd_json_is_refused_in_every_field(odd):
    body = SiteSerializer(data=dict.fromkeys(TYPED, odd))
    assert not body.is_valid()
    assert list(body.errors) == list(TYPED)


def test_stored_values_are_shown_plainly():
    form = SiteForm(initial={"on": date(1999, 7, 1), "power": 2.0, "height": 0.00001})
    assert 'type="date" name="on" value="1999-07-01"' in str(form["on"])
    assert 'value="2"' in str(form["power"])
    assert 'value="0.00001"' in str(form["height"])
