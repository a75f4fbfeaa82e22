"""Show how a solution came about, and write it out in other formats."""
