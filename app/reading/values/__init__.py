"""The value of one entry, or of many at once."""
