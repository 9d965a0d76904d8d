"""Methods that find good solutions under rows."""
