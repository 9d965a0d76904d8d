"""The bottleneck and the quadratic sum problems, which share their cases."""
