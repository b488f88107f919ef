from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from rest_framework import serializers

from core.tables.report import quotable

_MOST_NAMED = 20


# Refuses a name that it does not know, where dropping a fact would change a legal answer. The names
# in the view's own answer pass, so that a record can be sent back as it was read. It has no
# docstring, which the schema would show for each subclass.
class Exact(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := self._unknown(data)):
            raise serializers.ValidationError(
                {quotable(name): [self._advice(name)] for name in unknown[:_MOST_NAMED]}
            )
        return super().to_internal_value(data)

    def _unknown(self, data: Mapping[str, Any]) -> list[str]:
        others = data.keys() - self.fields.keys() - {"csrfmiddlewaretoken"}
        if others and (view := self.context.get("view")):
            others -= view.get_serializer().fields.keys()
        return sorted(others)

    def _advice(self, name: str) -> str:
        writable = [key for key, field in self.fields.items() if not field.read_only]
        if close := get_close_matches(name[:100], writable, n=1):
            return f"There is no such field. Did you mean {close[0]}?"
        return f"There is no such field. Use: {', '.join(writable)}."
