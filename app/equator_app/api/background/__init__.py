"""Work that is kept off the event loop."""
