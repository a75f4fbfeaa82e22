"""From the tokens of written equations to a system."""
