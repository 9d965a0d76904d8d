"""Maximum edge clique partitioning (Zhang, chapter 3)."""
