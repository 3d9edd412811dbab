"""Bytes to grids of cells: text, .xlsx, .xls and .ods."""
