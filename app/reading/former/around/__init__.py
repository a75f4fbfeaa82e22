"""What stands around the mathematics: labels, comments and sentences."""
