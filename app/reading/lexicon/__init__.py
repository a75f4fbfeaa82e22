"""Every word, unit and sign that the reader knows."""
