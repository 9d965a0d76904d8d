"""Several solutions: the best K, or every optimum."""
