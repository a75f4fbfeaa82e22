"""Part the mathematics of a text from its labels and sentences, and read what those ask."""
