"""Plans of few actions, and bounds that hold for such plans alone."""
