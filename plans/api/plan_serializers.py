from datetime import date
from functools import cached_property
from typing import Any

from rest_framework import serializers

from accounts.models import Licensee
from core.api import fields
from core.api.views import ReasonSerializer
from plans.models.notices import Obligation
from plans.models.plans import DETAIL_FIELDS, Plan
from plans.parameters import FIGURES
from plans.selectors.clearance import clearances
from plans.selectors.sending import MOST_PLANS
from rulebook.notices.clearance import Clearance

_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}
_STATE = (
    *("id", "kind", "status", "transmitter", "tower", "time_zone", "earliest_start", "send_by"),
    *("unsent", "outstanding", "approved_at", "approved_by", "started_on", "flag", "flag_reason"),
    *("flag_reviewed", "recipients_told_at"),
)


def id_field(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=2**53, **options)


class ObligationSerializer(serializers.ModelSerializer[Obligation]):
    period = serializers.CharField()

    class Meta:
        model = Obligation
        fields = [
            *("citation", "timing", "reason", "days", "period", "send_by"),
            *("recipients", "outstanding", "clock_started_on", "earliest_start"),
        ]


class PlanSerializer(serializers.ModelSerializer[Plan]):
    licensee = serializers.PrimaryKeyRelatedField(
        queryset=Licensee.objects.filter(merged_into=None),
        pk_field=id_field(),
        required=False,
        help_text="Your own, unless an administrator names another.",
    )
    version = id_field(required=False, help_text="Send it back to refuse an outdated change.")
    start_date = fields.DateField()
    latitude = fields.LatitudeField()
    longitude = fields.LongitudeField()
    far_end_latitude = fields.LatitudeField(**_OPTIONAL)
    far_end_longitude = fields.LongitudeField(**_OPTIONAL)
    obligations = ObligationSerializer(many=True, read_only=True)
    cleared_from = serializers.SerializerMethodField(
        help_text="The first day on which the site may start. Null while anything is unknown."
    )
    waiting_for = serializers.SerializerMethodField(
        help_text="Every reason why `cleared_from` is null, and any period that is still running."
    )

    class Meta:
        model = Plan
        fields = [*_STATE, "licensee", "service", *DETAIL_FIELDS, "version"]
        fields += ["obligations", "cleared_from", "waiting_for"]
        read_only_fields = _STATE
        validators: list[Any] = []
        extra_kwargs = {
            "earliest_start": {"help_text": "By the notices alone. Rely on `cleared_from`."}
        }

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        if figure := FIGURES.get(field_name):
            kind = fields.PowerField if figure.is_power else fields.NumberField
            return kind, {"unit": figure.unit, "help_text": figure.help, **_OPTIONAL}
        return super().build_standard_field(field_name, model_field)

    def get_cleared_from(self, plan: Plan) -> date | None:
        return self._clearances[plan.pk].cleared_from

    def get_waiting_for(self, plan: Plan) -> list[str]:
        return self._clearances[plan.pk].problems_on(plan.today)

    @cached_property
    def _clearances(self) -> dict[int, Clearance]:
        """Worked out once for a whole page of plans."""
        plans: Any = self.parent.instance if self.parent else [self.instance]
        return clearances(plans)


class StartedSerializer(PlanSerializer):
    warnings = serializers.SerializerMethodField()

    class Meta(PlanSerializer.Meta):
        fields = [*PlanSerializer.Meta.fields, "warnings"]

    def get_warnings(self, plan: Plan) -> list[str]:
        return [f"This start was not cleared, and is flagged. {plan.flag}"] if plan.flag else []


class CancelSerializer(ReasonSerializer):
    tell_recipients = serializers.BooleanField(
        default=False, help_text="Tell those who had notice that it will not go ahead."
    )


class StartSerializer(serializers.Serializer[Any]):
    started_on = fields.DateField()
    reason = serializers.CharField(
        max_length=5000, required=False, allow_blank=True, help_text="Needed for an early start."
    )


class SendNoticesSerializer(serializers.Serializer[Any]):
    plans = serializers.ListField(child=id_field(), min_length=1, max_length=MOST_PLANS)
    version = id_field(required=False, help_text="From the preview, to refuse if a plan changed.")
    fingerprint = serializers.CharField(
        max_length=64, required=False, help_text="From the preview, to refuse if an address did."
    )
    reason = serializers.CharField(
        max_length=5000, required=False, help_text="For going ahead while a site check fails."
    )


class SentSerializer(serializers.Serializer[Any]):
    notices = serializers.ListField(child=serializers.IntegerField())
    warnings = serializers.ListField(child=serializers.CharField())


class LetterSerializer(serializers.Serializer[Any]):
    addressee = serializers.CharField(source="holder.name")
    email = serializers.CharField(source="holder.email")
    citation = serializers.CharField(source="rule.text.citation")
    is_on_paper = serializers.BooleanField()
    subject = serializers.CharField()
    body = serializers.CharField()


class DispatchSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField()
    letters = LetterSerializer(many=True)
    refusals = serializers.ListField(child=serializers.CharField())
    warnings = serializers.ListField(child=serializers.CharField(), source="cautions")
    fingerprint = serializers.CharField()
