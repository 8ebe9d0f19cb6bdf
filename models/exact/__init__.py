"""Engine `cp`, which runs the three stages in turn."""
