"""Maximum weight stable sets, and the QUBOs that are such a problem in disguise."""
