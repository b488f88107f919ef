import pytest

from complaints.models.cases import Complaint
from core import search
from tests.support.cases import log_case


@pytest.mark.parametrize("few", [0, 500], ids=["as a common word", "as a rare word"])
@pytest.mark.parametrize(
    ("query", "whole_words", "names"),
    [
        ("snow", False, ["Peña", "Snowden"]),
        ("snow", True, ["Peña"]),
        ("now", False, []),
        ("PENA sno", False, ["Peña"]),
        ("%_", False, []),
    ],
)
def test_each_word_must_start_a_word(alpine, monkeypatch, few, query, whole_words, names):
    monkeypatch.setattr(search, "_FEW_ROWS", few)
    log_case(alpine, complainant="Peña", description="Snow.")
    log_case(alpine, complainant="Snowden")

    found = search.matching(Complaint.objects.order_by("id"), query, whole_words=whole_words)

    assert [case.complainant for case in found] == names
