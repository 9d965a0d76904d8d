"""What every family shares: results, options, the clock, exact numbers and tables of names."""
