"""From tokens to statements, with no value worked out."""
