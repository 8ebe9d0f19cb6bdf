"""Modal screens. Each is awaited for its answer, which is None when it is dismissed."""
