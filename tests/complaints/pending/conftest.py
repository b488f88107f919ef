import pytest

from core.events import run_pending
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from tests.support.costs import shared_case
from tests.support.pending import accept_500


@pytest.fixture
def load(tmp_path):
    def load(actor, kind, *lines):
        path = tmp_path / "rows.csv"
        path.write_text("\n".join(lines))
        report = run_import(IMPORT_KINDS[kind], path, actor=actor)
        assert not report.problems
        run_pending()

    return load


@pytest.fixture
def case(alpine, bayside, manager, neighbour):
    """Bayside has accepted that it owes Alpine $500."""
    return accept_500(shared_case(alpine, bayside), manager, neighbour)
