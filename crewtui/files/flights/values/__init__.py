"""What a single cell or word means."""
