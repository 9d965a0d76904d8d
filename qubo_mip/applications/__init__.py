"""Problems that reduce to a family and map the answer back."""
