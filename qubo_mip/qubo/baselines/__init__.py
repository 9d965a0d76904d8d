"""Methods of the literature, kept for comparison. They run only when they are named."""
