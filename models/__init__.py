"""The optimiser: no files, no terminal, no printing. Internal; the public API is `crewtui`."""
