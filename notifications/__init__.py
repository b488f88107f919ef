"""The outbox, delivery evidence and incoming mail."""
