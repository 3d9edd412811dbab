"""LibreOffice Calc: the Basic and the menu in a profile, and the `server` that they call."""
