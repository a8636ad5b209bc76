"""Map files, each layer read as a table whose rows have shapes."""
