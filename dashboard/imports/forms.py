from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.utils.text import capfirst

from core import fields
from core.tables import Column, ImportKind, Reading, cells, limits
from core.tables.report import Heading, Layout
from dashboard.models.imports import Upload

ENCODINGS = [
    ("", "Find it out"),
    ("cp1252", "Western (Windows)"),
    ("mac-roman", "Western (Mac)"),
    ("cp850", "Western (DOS)"),
    ("cp1250", "Central European (Windows)"),
    ("cp1251", "Cyrillic (Windows)"),
]
# Django refuses a form of more than 1,000 fields.
MOST_HEADINGS = 300


def column_label(name: str) -> str:
    return capfirst(name.replace("_", " "))


class OptionsForm(forms.Form):
    """A field for each option of the kind."""

    def __init__(self, *args: Any, kind: ImportKind, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.kind = kind
        self.fields |= {option.name: _option_field(option) for option in kind.options}

    def options(self) -> dict[str, object]:
        return {option.name: self.cleaned_data[option.name] for option in self.kind.options}


class UploadForm(OptionsForm):
    file = forms.FileField()

    def __init__(self, *args: Any, kind: ImportKind, **kwargs: Any) -> None:
        super().__init__(*args, kind=kind, **kwargs)
        formats = "CSV, TSV, xlsx, xls or ods" if kind.columns else "The file as the FCC serves it"
        self.fields[
            "file"
        ].help_text = f"{formats}, up to {limits.size_in_words(limits.FILE_BYTES)}."


class ReadingForm(OptionsForm):
    """How the file is read: its sheet, its encoding, and which of its columns is which."""

    def __init__(
        self, *args: Any, upload: Upload, kind: ImportKind, columns: Sequence[Column]
    ) -> None:
        self.upload = upload
        self.layout = upload.report.layout if upload.report else Layout()
        self.headings = self.layout.headings[:MOST_HEADINGS]
        initial = {"sheet": self.layout.sheet, "encoding": upload.encoding, **upload.options}
        super().__init__(*args, kind=kind, initial=initial)
        if len(self.layout.sheets) > 1:
            sheets = [(name, name) for name in self.layout.sheets]
            self.fields["sheet"] = forms.ChoiceField(choices=[("", "Choose a sheet"), *sheets])
        elif kind.columns and not self.layout.sheets:
            self.fields["encoding"] = forms.ChoiceField(
                choices=ENCODINGS, required=False, help_text="Change this if accents look wrong."
            )
        self._settings = list(self.fields)
        found = [heading.column for heading in self.headings if heading.column]
        names = dict.fromkeys([*(column.name for column in columns), *found])
        for heading in self.headings:
            self.fields[f"column_{heading.letter}"] = forms.ChoiceField(
                choices=[("", "Leave out"), *((name, name) for name in names)],
                initial=heading.column,
                required=False,
                widget=forms.Select({"aria-label": f"Read column {heading.letter} as"}),
            )

    def settings(self) -> list[forms.BoundField]:
        return [self[name] for name in self._settings]

    def matches(self) -> Iterator[tuple[Heading, forms.BoundField]]:
        return ((heading, self[f"column_{heading.letter}"]) for heading in self.headings)

    def reading(self) -> Reading:
        sheet = self.cleaned_data.get("sheet", "")
        encoding = self.cleaned_data.get("encoding", "")
        if "sheet" in self.changed_data:
            return Reading(sheet)  # the letters were those of another sheet
        corrected = {
            heading.letter: self.cleaned_data[field.name]
            for heading, field in self.matches()
            if field.name in self.changed_data
        }
        return Reading(sheet, encoding, self.upload.columns | corrected)


def _option_field(option: Column) -> forms.Field:
    common: dict[str, Any] = {
        "label": column_label(option.name),
        "help_text": option.help,
        "initial": option.default,
        "required": False,
    }
    if isinstance(option.type, cells.Choice):
        return forms.ChoiceField(choices=option.type.choices, **common)
    if isinstance(option.type, cells.Date):
        return fields.DateField(**common)
    return forms.CharField(**common)
