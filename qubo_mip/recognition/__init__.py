"""Finding out what a model is, and taking it to the engine that suits."""
