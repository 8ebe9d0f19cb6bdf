"""Column generation, and the dives and proofs that rest on it."""
