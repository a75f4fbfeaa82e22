"""From a tree to its value: a number, a vector or a matrix whose entries are affine in the unknowns."""
