"""Our own JSON format, which holds every kind of problem exactly."""
