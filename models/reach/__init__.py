"""What can follow what, and whether a leg can be flown at all. No solver is used here."""
