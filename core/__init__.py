"""The audit trail, tables in and out, and the parts that all pages share."""
