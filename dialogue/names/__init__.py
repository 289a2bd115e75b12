"""Pronounces names by where they come from."""
