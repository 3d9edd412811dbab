"""Excel's ribbon tab and Calc's menu. What each button does is here; a host only answers a few plain requests."""
