"""Ways to work on a problem. Each function takes the ledger and improves it."""
