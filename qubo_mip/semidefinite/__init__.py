"""The semidefinite relaxation of a quadratic 0-1 function, with cuts and rows, for any family."""
