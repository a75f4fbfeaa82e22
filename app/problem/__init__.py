"""What is asked: a system, a matrix equation, a fit or a task on a matrix, and their entries."""
