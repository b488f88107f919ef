from typing import Any

from rest_framework import serializers

from accounts.models import Licensee, User
from complaints.models.cases import Complaint, Determination, Duty, Note, Outcome
from complaints.validation import EXCLUSIONS
from core.api import fields
from core.api.views import ReasonSerializer
from rulebook.findings import Missing, State
from rulebook.registry import COMPLAINT_RULES
from stations.models.sites import Transmitter


class ConditionSerializer(serializers.Serializer[Any]):
    citation = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    state = serializers.ChoiceField([state.value for state in State])
    sentence = serializers.CharField()


class CandidateSerializer(serializers.Serializer[Any]):
    transmitter = serializers.IntegerField(source="station_id")
    name = serializers.CharField()
    licensee = serializers.IntegerField(source="licensee_id")
    licensee_name = serializers.CharField()
    tower = serializers.IntegerField(source="tower_id")
    watts = serializers.FloatField()
    distance_m = serializers.FloatField(allow_null=True)
    radius_m = serializers.FloatField()
    conditions = ConditionSerializer(many=True)


class FindingSerializer(serializers.Serializer[Any]):
    rule = serializers.CharField()
    edition = serializers.CharField()
    outcome = serializers.ChoiceField(Outcome.choices)
    headline = serializers.CharField()
    notes = serializers.ListField(child=serializers.CharField())
    missing = serializers.ListField(child=serializers.ChoiceField([one.value for one in Missing]))
    conditions = ConditionSerializer(source="checklist", many=True)
    candidates = CandidateSerializer(many=True)


class DeterminationSerializer(serializers.ModelSerializer[Determination]):
    responsible = serializers.ListField(child=serializers.CharField())
    finding = FindingSerializer(source="found")

    class Meta:
        model = Determination
        fields = [
            *("id", "made_at", "cause", "outcome", "headline", "responsible", "overruled_by"),
            "finding",
        ]


class PartSerializer(serializers.Serializer[Any]):
    licensee = serializers.IntegerField(source="licensee_id")
    name = serializers.CharField(source="licensee.name")
    duty = serializers.ChoiceField(Duty.choices, allow_blank=True)
    disclosed = serializers.BooleanField()


class FactsSerializer(serializers.ModelSerializer[Complaint]):
    """What the receiving licensee can correct."""

    rule = serializers.ChoiceField(list(COMPLAINT_RULES), required=False)
    received_date = fields.DateField(required=False, help_text="Today by default.")
    latitude = fields.LatitudeField(required=False, allow_null=True)
    longitude = fields.LongitudeField(required=False, allow_null=True)
    uncertainty_m = fields.NumberField(
        unit="m", required=False, allow_null=True, min_value=0, max_value=10_000
    )
    installed_date = fields.DateField(required=False, allow_null=True)
    exclusion = serializers.ChoiceField(list(EXCLUSIONS.items()), required=False, allow_blank=True)

    class Meta:
        model = Complaint
        validators: list[Any] = []
        fields = [
            *("rule", "received_date", "complainant", "email", "phone", "address", "description"),
            *("latitude", "longitude", "uncertainty_m", "installed_date", "exclusion"),
        ]


class CorrectionSerializer(FactsSerializer):
    version = fields.VersionField()

    class Meta(FactsSerializer.Meta):
        fields = [*FactsSerializer.Meta.fields, "version"]


class IntakeSerializer(FactsSerializer):
    licensee = serializers.PrimaryKeyRelatedField(
        queryset=Licensee.objects.filter(merged_into=None),
        required=False,
        help_text="Your own by default.",
    )
    reference = serializers.CharField(
        max_length=60, required=False, allow_blank=True, help_text="The next number by default."
    )

    class Meta(FactsSerializer.Meta):
        fields = [
            *FactsSerializer.Meta.fields,
            *("licensee", "reference", "assignee", "offending_transmitter"),
        ]


class ComplaintSerializer(serializers.ModelSerializer[Complaint]):
    licensee_name = serializers.CharField(source="licensee.name")
    headline = serializers.CharField(source="determination.headline")
    details_withheld = serializers.SerializerMethodField(
        help_text="The receiver does not trust your licensee, so the personal details are empty."
    )
    responsible = serializers.ListField(
        source="determination.responsible", child=serializers.CharField()
    )

    class Meta:
        model = Complaint
        fields = [
            *("id", "version", "reference", "licensee", "licensee_name", "logged_at", "imported"),
            *FactsSerializer.Meta.fields,
            *("offending_transmitter", "outcome", "headline", "responsible", "is_covered"),
            *("lacks_facts", "review_cause", "step", "assignee", "closed_date", "closed_as"),
            *("erased_at", "merged_into", "details_withheld"),
        ]

    def get_details_withheld(self, case: Complaint) -> bool:
        return case.veil is not None


class ComplaintDetailSerializer(ComplaintSerializer):
    determination = DeterminationSerializer()
    parties = PartSerializer(many=True)

    class Meta(ComplaintSerializer.Meta):
        fields = [*ComplaintSerializer.Meta.fields, "determination", "parties"]


class NoteSerializer(serializers.ModelSerializer[Note]):
    class Meta:
        model = Note
        fields = ["id", "at", "author_name", "licensee", "text", "shared", "struck_because"]
        read_only_fields = ["struck_because", "at", "author_name", "licensee"]


class AssignmentSerializer(serializers.Serializer[Any]):
    assignee = serializers.PrimaryKeyRelatedField(queryset=User.objects.all(), allow_null=True)


class OffenderSerializer(serializers.Serializer[Any]):
    transmitter = serializers.PrimaryKeyRelatedField(
        queryset=Transmitter.objects.all(), allow_null=True
    )
    evidence = serializers.CharField(max_length=5000)


class ReviewSerializer(ReasonSerializer):
    adopt = serializers.BooleanField(help_text="False keeps the determination as it is.")


class OverrulingSerializer(ReasonSerializer):
    outcome = serializers.ChoiceField(Outcome.choices)
    licensees = serializers.PrimaryKeyRelatedField(
        queryset=Licensee.objects.filter(merged_into=None), many=True
    )
