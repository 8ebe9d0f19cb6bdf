"""The pricing subproblem: pairings of negative reduced cost."""
