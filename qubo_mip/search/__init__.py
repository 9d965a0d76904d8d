"""What every solve shares: the record of its progress, the judge of its status, and the tree."""
