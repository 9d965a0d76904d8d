"""A linear cost with forbidden pairs, over any structure."""
