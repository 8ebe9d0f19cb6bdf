"""Legs, pairings and plans as frozen values, and how a solve reports."""
