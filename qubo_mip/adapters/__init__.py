"""qubo_mip in the place of a solver, for the users of dimod and Pyomo."""
