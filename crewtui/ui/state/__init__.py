"""What the app knows, apart from any widget."""
