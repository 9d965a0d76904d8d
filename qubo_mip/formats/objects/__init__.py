"""The models of other packages, taken as they are. None of those packages is imported here."""
