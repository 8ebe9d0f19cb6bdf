"""An airline crew pairing optimiser for the terminal."""
