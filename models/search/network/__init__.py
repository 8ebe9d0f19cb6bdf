"""The schedule, the rules and the pay as arrays for the kernels."""
