"""A fact under a wrong name must not vanish: the complaint would count as received today."""

import pytest

from complaints.models.cases import Complaint
from tests.support.cases import log_case
from tests.support.people import api_of
from tests.support.plans import make_plan
from tests.support.stations import make_transmitter


@pytest.mark.parametrize(
    ("path", "name", "advice"),
    [
        ("complaints", "recieved_date", "Did you mean received_date?"),
        ("towers", "asr", "asr_number"),
        ("transmitters", "peak_eirp_w", "watts"),
        ("power-changes", "efective_date", "Did you mean effective_date?"),
        ("plans", "coverage", "Did you mean coverage_km?"),
    ],
)
def test_an_unknown_name_is_refused_with_advice(staff, path, name, advice):
    response = api_of(staff).post(f"/api/v1/{path}/", {"complainant": "Pat", name: "1"})
    assert response.status_code == 400
    assert advice in response.json()[name][0]
    assert not Complaint.objects.exists()


def test_a_record_can_be_sent_back_as_it_was_read(staff, alpine):
    transmitter = make_transmitter(alpine)
    records = {
        "complaints": log_case(alpine),
        "towers": transmitter.tower,
        "transmitters": transmitter,
        "power-changes": transmitter.power_changes.get(),
        "plans": make_plan(alpine),
    }
    api = api_of(staff)
    for path, record in records.items():
        url = f"/api/v1/{path}/{record.pk}/"
        answer = api.patch(url, api.get(url).json(), format="json")
        assert answer.status_code == 200, (path, answer.json())
