"""Who gets a complainant's personal details, and what the others read instead."""
