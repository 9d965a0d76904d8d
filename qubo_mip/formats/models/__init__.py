"""Files of a 0-1 model with rows."""
