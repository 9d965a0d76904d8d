"""Ways to work on a problem. Each function takes the record and improves it."""
