"""One module per system, saying what its units do. Each offers ``build``, and is imported on first use."""
