"""The worksheet functions: the catalogue, cell values in and out, explaining and checking."""
