"""Users' files in, tables and maps out."""
