"""A grid and a `Reading` to tidy tables. No guessing is here."""
