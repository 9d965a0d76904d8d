"""From Pyomo models to HiGHS, SCIP and LP/MPS files. Knows no family of problems."""
