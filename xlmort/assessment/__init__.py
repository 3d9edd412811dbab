"""Tidy tables in, estimates and findings out, as text and as JSON. Nothing here knows of sheets."""
