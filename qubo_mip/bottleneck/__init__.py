"""The largest cost of a chosen pair, over any structure."""
