"""The sum of the costs of the chosen pairs, over any structure."""
