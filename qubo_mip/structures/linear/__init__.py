"""Linear rows over 0-1 variables; a knapsack is the case of one row."""
