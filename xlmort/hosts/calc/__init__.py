"""LibreOffice Calc: the Basic and the script in a profile. Installed ones call `hosts.worker`."""
