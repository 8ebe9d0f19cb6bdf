"""Engine `search`: column generation for schedules too large to enumerate. See docs/search.md."""
