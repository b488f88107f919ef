"""Cases, determinations, remedies and cost shares."""
