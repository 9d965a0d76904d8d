"""Files of a quadratic function of bits or spins."""
