"""Ways to work on one part. Each function takes (part, plan, run) and improves the part."""
