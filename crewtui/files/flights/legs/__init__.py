"""From listings to the legs of a schedule."""
