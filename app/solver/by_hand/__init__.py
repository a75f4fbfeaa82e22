"""The methods as a course teaches them, with every step kept: rotations, elimination, and the two compared."""
