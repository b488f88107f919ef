from complaints.models.cases import Complaint


def why_withheld(case: Complaint) -> str:
    """For the reader of a case that lacks the details."""
    receiver = case.licensee
    cure = f"A manager of {receiver} can choose to trust your licensee with them."
    if case.veil and not case.veil.is_confirmed:
        cure = f"A manager of {receiver} must first confirm the address that this was mailed to."
    return (
        f"{receiver} withholds the complainant's personal details: who and where they are, and "
        f"what others typed about the case. {cure} Until then, reach the complainant through "
        f"{receiver}."
    )
