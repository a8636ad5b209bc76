"""From drawn lines to a network. These modules load NumPy and Shapely."""
