"""Every question that the reader can ask: its topic, its words and its readings."""
