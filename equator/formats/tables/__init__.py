"""Tables, whichever file or object they came from."""
