"""The service: routes, pages, and the workers that keep heavy requests off the event loop."""
