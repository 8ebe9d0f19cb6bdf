"""How the program sets the interpreter up."""

GC_THRESHOLD = (20_000, 20, 100)  # at Python's own, the imports alone set off dozens of collections
