"""`render`, at its public import path."""

from .sheets.writing import FORMAT_VERSION, render

__all__ = ["FORMAT_VERSION", "render"]
