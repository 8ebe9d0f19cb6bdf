"""The paper's three CPMpy models: duties, pairings and set partitioning."""
