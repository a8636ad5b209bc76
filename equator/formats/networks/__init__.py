"""Street maps, and the places on them."""
