"""Towers, transmitters and power in the API. Power is in watts, whatever the service."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from accounts.models import Licensee
from core.access import actor_of
from core.api import fields
from stations import radio
from stations.models.sites import PowerChange, Source, Tower, Transmitter
from stations.selectors import sites
from stations.standing import Standing

_WATTS = "Peak EIRP or ERP, as the service has it. Text with a unit, such as 6 kW, is converted."


def _id(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=10**18, **options)


class TowerSerializer(serializers.ModelSerializer[Tower]):
    version = fields.VersionField()
    asr_number = serializers.RegexField("^[0-9]{7}$", required=False, allow_blank=True)
    latitude = fields.LatitudeField()
    longitude = fields.LongitudeField()

    class Meta:
        model = Tower
        fields = ["id", "version", "name", "asr_number", "latitude", "longitude", "time_zone"]
        fields += ["merged_into"]
        validators: list[Any] = []


class PowerChangeSerializer(serializers.ModelSerializer[PowerChange]):
    """The last four fields are null unless the transmitter is one of yours."""

    source = serializers.ChoiceField(Source.choices, allow_null=True)  # type: ignore[assignment]
    plan_name = serializers.CharField(allow_null=True, allow_blank=True)
    flag_reason = serializers.CharField(allow_null=True, allow_blank=True)
    flag_reviewed = serializers.BooleanField(allow_null=True)

    class Meta:
        model = PowerChange
        fields = ["id", "version", "transmitter", "effective_date", "watts", "event"]
        fields += PowerChange.PRIVATE

    def to_representation(self, instance: PowerChange) -> dict[str, Any]:
        shown = super().to_representation(instance)
        is_insider = getattr(instance, "is_insider", False)
        return shown if is_insider else shown | dict.fromkeys(PowerChange.PRIVATE)


class WindowSerializer(serializers.Serializer[Any]):
    opens = serializers.DateField()
    closes = serializers.DateField()
    reason = serializers.CharField()


class OnAirTodaySerializer(serializers.Serializer[Any]):
    today = serializers.DateField(help_text="At the tower.")
    watts = serializers.FloatField()
    contour_radius_m = serializers.FloatField(source="contour.radius_m", allow_null=True)
    windows = WindowSerializer(many=True)


def _pattern(**options: Any) -> serializers.ListField:
    pair = serializers.ListField(child=fields.NumberField(), min_length=2, max_length=2)
    help_text = "Pairs of a bearing from true north and a relative field from 0 to 1."
    return serializers.ListField(child=pair, help_text=help_text, **options)


class TransmitterSerializer(serializers.ModelSerializer[Transmitter]):
    licensee_name = serializers.CharField(source="licensee.name")
    tower_name = serializers.CharField(source="tower.name")
    pattern = _pattern()
    power_changes = PowerChangeSerializer(many=True)
    standing = serializers.SerializerMethodField()

    class Meta:
        model = Transmitter
        fields = [
            *("id", "version", "name", "licensee", "licensee_name", "service", "station_class"),
            *("tower", "tower_name", "latitude", "longitude", *radio.BROADCAST_DETAILS),
            *("ended_on", "moved_to", "power_changes", "standing"),
        ]

    @extend_schema_field(OnAirTodaySerializer)
    def get_standing(self, transmitter: Transmitter) -> dict[str, Any]:
        return dict(OnAirTodaySerializer(Standing(transmitter)).data)


class _Power(serializers.Serializer[Any]):
    effective_date = fields.DateField(allow_null=True, help_text="Null if nobody knows.")
    watts = fields.PowerField(help_text=_WATTS)
    event = serializers.ChoiceField(radio.EVENT_CHOICES, required=False, allow_blank=True)
    historic = serializers.BooleanField(
        required=False, help_text="It happened before the transmitter was put on file."
    )
    reason = serializers.CharField(
        max_length=5000,
        required=False,
        allow_blank=True,
        help_text="Why a start or a rise that needed notice had no plan. It is flagged.",
    )


class TowerField(serializers.PrimaryKeyRelatedField):  # type: ignore[type-arg]
    def __init__(self, **options: Any) -> None:
        super().__init__(queryset=Tower.objects.all(), **options)

    def to_internal_value(self, data: Any) -> Any:
        self.queryset = sites.towers(actor_of(self.context["request"]))
        return super().to_internal_value(data)


class _Place(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=200, required=False)
    tower = TowerField(pk_field=_id(), required=False)
    tower_name = serializers.CharField(
        max_length=200,
        required=False,
        help_text="Instead of `tower`: the name or ASR number of one to find or add.",
    )
    latitude = fields.LatitudeField(required=False, help_text="By default, the tower's.")
    longitude = fields.LongitudeField(required=False)
    station_class = serializers.ChoiceField(radio.CLASS_CHOICES, required=False)
    frequency_mhz = fields.NumberField(unit="MHz", required=False, allow_null=True)
    facility_id = serializers.CharField(max_length=9, required=False, allow_blank=True)
    directional = serializers.BooleanField(required=False)
    pattern = _pattern(required=False)
    needs_tower = True

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "tower_name" in attrs:
            attrs.setdefault("tower", attrs.pop("tower_name"))
        if self.needs_tower and "tower" not in attrs:
            raise serializers.ValidationError({"tower": "Give tower or tower_name."})
        if self.needs_tower:
            fields.validate_position(attrs.get("latitude"), attrs.get("longitude"))
        return attrs


class NewTransmitterSerializer(_Place, _Power):
    licensee = serializers.PrimaryKeyRelatedField(
        queryset=Licensee.objects.filter(merged_into=None),
        pk_field=_id(),
        required=False,
        help_text="By default, yours.",
    )
    name = serializers.CharField(max_length=200)
    service = serializers.ChoiceField(radio.SERVICE_CHOICES, required=False)
    effective_date = fields.DateField(required=False, allow_null=True)
    watts = fields.PowerField(required=False, help_text=_WATTS)


class TransmitterCorrectionSerializer(_Place):
    version = fields.VersionField()
    needs_tower = False


class MoveSerializer(_Place, _Power):
    effective_date = fields.DateField()


class NewPowerChangeSerializer(_Power):
    transmitter = _id()


class PowerCorrectionSerializer(_Power):
    version = fields.VersionField()
    effective_date = fields.DateField(required=False, allow_null=True)
    watts = fields.PowerField(required=False, help_text=_WATTS)
