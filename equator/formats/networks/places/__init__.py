"""Sources and targets: which rows are which, and where each of them is."""
