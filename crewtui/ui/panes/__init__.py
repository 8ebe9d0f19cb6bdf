"""The parts of the main screen. Each draws the session, and changes none of the work."""
