"""Writing a model as an LP or MPS file."""
