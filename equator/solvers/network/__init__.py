"""Methods for network games."""
