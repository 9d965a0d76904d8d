"""Files of trees, assignments and knapsacks, with conflicts or pair costs."""
