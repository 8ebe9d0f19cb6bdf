"""The terminal app. A key finds its action in `actions`, runs in `commands`, and changes the `session`."""
