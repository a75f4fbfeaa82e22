"""The compiled inner loops. They take plain arrays, allocate little and release the GIL."""
