"""Working a case to its end: its steps, its records, shutdown and erasure."""
