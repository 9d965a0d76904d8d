"""Pyomo models of a QUBO. Each function maps a `Source` to a `Formulated`."""
