"""Maximising a submodular function by data correction (Goldengorin and Ghosh 2002)."""
