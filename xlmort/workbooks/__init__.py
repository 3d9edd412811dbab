"""A tidy table in, a workbook out. A template is this, run on an example."""
