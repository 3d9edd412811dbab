"""A module for each workbook, and the blocks of formulas that they share."""

from .examples import TEMPLATES

__all__ = ["TEMPLATES"]
