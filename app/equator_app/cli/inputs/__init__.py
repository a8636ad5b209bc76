"""From the command line's files and flags to a job."""
