"""The best plan so far, and the ways to make a part of it better."""
