"""File formats: a folder for each kind of problem, one module a format, over one text layer."""
