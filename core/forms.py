"""How forms are drawn, and the few that every app needs."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting


class Renderer(TemplatesSetting):
    form_template_name = "core/forms/form.html"
    field_template_name = "core/forms/field.html"


class VersionField(forms.IntegerField):
    """Carries the version that the user is editing; name it `version`. See `writes.lock`."""

    widget = forms.HiddenInput

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, **options)


class Paragraph(forms.Textarea):
    """A text area of a few lines."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"rows": 3, **(attrs or {})})


class ReasonForm(forms.Form):
    reason = forms.CharField(widget=Paragraph, max_length=5000)
