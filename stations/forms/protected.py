from django import forms

from core import fields
from core.forms import Paragraph, VersionField


class TvStationForm(forms.Form):
    version = VersionField()
    call_sign = forms.CharField(max_length=20)
    channel = forms.IntegerField(help_text="The radio channel, 51 to 68; not the virtual one.")
    latitude = fields.LatitudeField()
    longitude = fields.LongitudeField()
    community = forms.CharField(max_length=200, required=False)
    licensee = forms.CharField(max_length=200, required=False)
    digital = forms.BooleanField(label="Digital (DTV)", required=False)


class TelemetryForm(forms.Form):
    version = VersionField()
    name = forms.CharField(max_length=200)
    antenna_height_m = fields.NumberField(
        unit="m", label="Antenna height (m)", help_text="Above ground. It sets the line of sight."
    )
    latitude = fields.LatitudeField()
    longitude = fields.LongitudeField()
    ground_elevation_m = fields.NumberField(unit="m", label="Ground elevation (m)", required=False)
    contact = forms.CharField(
        label="Who to agree with", widget=Paragraph, max_length=2000, required=False
    )
