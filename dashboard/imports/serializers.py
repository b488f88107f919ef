from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.fields import Field

from core.access import actor_of
from core.tables import ExportKind, ImportKind
from dashboard.imports import progress, selectors, work
from dashboard.kinds import IMPORT_KINDS, IMPORT_OPTIONS
from dashboard.models.imports import Upload

Plain = serializers.Serializer[Any]


def _texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class ImportColumnSerializer(Plain):
    name = serializers.CharField()
    is_required = serializers.BooleanField(source="required")
    holds = serializers.CharField(source="type.hint")
    help = serializers.CharField()
    example = serializers.CharField()


class ImportKindSerializer(Plain):
    name = serializers.CharField()
    title = serializers.CharField()
    description = serializers.CharField()
    columns = serializers.SerializerMethodField()
    options = ImportColumnSerializer(many=True)

    @extend_schema_field(ImportColumnSerializer(many=True))
    def get_columns(self, kind: ImportKind) -> object:
        columns = selectors.offered_columns(actor_of(self.context["request"]), kind)
        return ImportColumnSerializer(columns, many=True).data


class ExportKindSerializer(Plain):
    name = serializers.CharField()
    title = serializers.CharField()
    columns = _texts()
    formats = serializers.SerializerMethodField()

    def get_formats(self, kind: ExportKind) -> list[str]:
        return [format.name for format in kind.formats]


class ImportProblemSerializer(Plain):
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField()
    value = serializers.CharField()
    cause = serializers.CharField()


class ImportSkippedSerializer(Plain):
    reason = serializers.CharField()
    count = serializers.IntegerField()
    subjects = _texts()


class ImportSampleSerializer(Plain):
    action = serializers.CharField()
    record = serializers.CharField(source="label")
    detail = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)


class ImportPlaceSerializer(Plain):
    action = serializers.CharField()
    record = serializers.CharField(source="label")
    latitude = serializers.FloatField()
    longitude = serializers.FloatField()


class ImportHeadingSerializer(Plain):
    letter = serializers.CharField()
    header = serializers.CharField()
    column = serializers.CharField(help_text="Empty if it was left out.")
    unit = serializers.CharField()
    examples = _texts()


class ImportReportSerializer(Plain):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    problem_count = serializers.IntegerField()
    problems = ImportProblemSerializer(many=True)
    warnings = _texts()
    skipped = ImportSkippedSerializer(many=True)
    samples = ImportSampleSerializer(many=True)
    places = ImportPlaceSerializer(many=True)
    sheet = serializers.CharField(source="layout.sheet")
    sheets = _texts(source="layout.sheets")
    headings = ImportHeadingSerializer(source="layout.headings", many=True)


class ImportProgressSerializer(Plain):
    name = serializers.CharField()
    done = serializers.IntegerField()
    total = serializers.IntegerField(help_text="0 while it is not known.")


class UploadSummarySerializer(serializers.ModelSerializer[Upload]):
    state = serializers.SerializerMethodField()

    class Meta:
        model = Upload
        fields = ["id", "kind", "file_name", "size", "state", "version", "created_at"]

    @extend_schema_field({"type": "string", "enum": Upload.State.values})
    def get_state(self, upload: Upload) -> str:
        return work.state_of(upload)


class UploadSerializer(UploadSummarySerializer):
    options = serializers.DictField(child=serializers.CharField(), read_only=True)
    progress = serializers.SerializerMethodField()
    report = ImportReportSerializer(read_only=True, allow_null=True)

    class Meta(UploadSummarySerializer.Meta):
        fields = [*UploadSummarySerializer.Meta.fields, "options", "progress", "report"]

    @extend_schema_field(ImportProgressSerializer(allow_null=True))
    def get_progress(self, upload: Upload) -> object:
        if work.state_of(upload) not in Upload.BUSY:
            return None
        return ImportProgressSerializer(progress.read_step(upload.progress_path)).data


class _WithOptions(Plain):
    def get_fields(self) -> dict[str, "Field[Any, Any, Any, Any]"]:
        return super().get_fields() | {
            name: serializers.CharField(required=False, max_length=100, help_text=option.help)
            for name, option in IMPORT_OPTIONS.items()
        }


class NewUploadSerializer(_WithOptions):
    kind = serializers.ChoiceField(choices=list(IMPORT_KINDS))
    file = serializers.FileField()


class ImportReadingSerializer(_WithOptions):
    sheet = serializers.CharField(default="", allow_blank=True, max_length=255)
    encoding = serializers.CharField(default="", allow_blank=True, max_length=40)
    columns = serializers.DictField(
        child=serializers.CharField(allow_blank=True, max_length=100),
        default=dict,
        help_text='From a header or a column\'s letter to a column, or to "" to leave it out.',
    )

    def validate_columns(self, columns: dict[str, str]) -> dict[str, str]:
        if not all(header.isprintable() for header in columns):
            raise serializers.ValidationError("Name a column with such a header by its letter.")
        return columns


class ImportConfirmationSerializer(Plain):
    version = serializers.IntegerField(required=False, help_text="Of the preview that was seen.")
