"""From rows of cells to listings: the header, the columns and their values."""
