"""The restricted master problem: its columns, cuts and linear relaxation."""
