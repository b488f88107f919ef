"""Reading our mailbox, and filing what it holds."""
