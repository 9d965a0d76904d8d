"""The rows that are hidden in the penalties of a QUBO, and the search that uses them."""
