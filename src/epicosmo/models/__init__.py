"""The interface that every model meets, and one package for each model."""
