"""Excel for Windows: the add-in and its VBA. Installed add-ins call `hosts.udfs` and `desk`."""
