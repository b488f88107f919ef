"""The words and files that notices and certificates are made of."""
