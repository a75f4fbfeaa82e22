"""What the names of equations in numbers stand for: unknowns, constants, parameters or units."""
