"""Searches that finish a whole subtree inside one kernel, where a node takes microseconds."""
