"""The service: routes, pages, and the workers that do all but the smallest solves."""
