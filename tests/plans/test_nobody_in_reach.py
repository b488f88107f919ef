from core.access import COMMAND_LINE
from plans.services.sending import send_notices
from tests.support.plans import FAR_AWAY, make_holder, make_plan


def test_licensees_out_of_reach_are_not_said_to_be_missing(first_of_october, alpine):
    make_holder(place=FAR_AWAY)
    warnings = send_notices(actor=COMMAND_LINE, plans=[make_plan(alpine)]).warnings
    assert "No BRS/EBS licensees within the site's reach are on file" in " ".join(warnings)
