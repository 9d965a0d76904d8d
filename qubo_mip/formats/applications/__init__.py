"""Files of clauses and of images."""
