"""A user's file in, a tidy table and notes out. `reading.read_survey` is the way in."""
