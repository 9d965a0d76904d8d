"""Graph algorithms on arrays."""
