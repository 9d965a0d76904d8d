"""A quadratic function of 0-1 variables under linear and quadratic rows."""
