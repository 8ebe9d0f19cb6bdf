"""Flights, profiles, plans and workspaces, in and out."""
