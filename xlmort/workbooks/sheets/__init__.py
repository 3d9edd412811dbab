"""Layout, styles and writing. Nothing here knows of fish."""
