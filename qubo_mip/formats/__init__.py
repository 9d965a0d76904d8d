"""File formats: one module a format, over one text layer."""
