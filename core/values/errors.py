class BadValue(ValueError):
    """A value that cannot be read. The message is a sentence for the person who typed it."""
