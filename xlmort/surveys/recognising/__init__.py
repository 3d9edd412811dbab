"""A grid to a proposed `Reading`. All guessing is here."""
