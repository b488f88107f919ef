from complaints.services.target_reminders import send_reminders


def run() -> None:
    # Imported late: the digest holds Today's lines, and one of those reports on the sweep.
    from dashboard.digest import send_digests

    try:
        send_reminders()
    finally:
        send_digests()
