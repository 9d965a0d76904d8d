"""Methods that find good solutions."""
