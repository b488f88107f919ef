import hashlib
import json
from dataclasses import asdict, dataclass, field
from typing import Self, TypedDict

from django.conf import settings
from django.core.exceptions import ValidationError

FORMAT = 1
MANIFEST = "manifest.json"
SECRET_KEY = "secret-key"
FILES = "files/"


class Table(TypedDict):
    columns: list[str]
    rows: int
    last_id: int | None  # the highest ever given out, which a deleted row may have had


@dataclass
class Manifest:
    made_at: str
    migrations: list[tuple[str, str]]
    key_digest: str
    tables: dict[str, Table] = field(default_factory=dict)
    files: int = 0
    missing_files: list[str] = field(default_factory=list)
    format: int = FORMAT

    def __str__(self) -> str:
        rows = sum(table["rows"] for table in self.tables.values())
        return f"{rows:,} rows and {self.files:,} stored file{'' if self.files == 1 else 's'}"

    def as_json(self) -> str:
        return json.dumps(asdict(self), indent=1)

    @classmethod
    def from_json(cls, text: bytes) -> Self:
        values = json.loads(text)
        if values["format"] > FORMAT:
            raise ValidationError("This backup is in the format of a newer release of RF Docket.")
        return cls(**values | {"migrations": list(map(tuple, values["migrations"]))})


def table_entry(table: str) -> str:
    return f"tables/{table}.jsonl"


def key_digest() -> str:
    return hashlib.sha256(f"backup:{settings.SECRET_KEY}".encode()).hexdigest()
