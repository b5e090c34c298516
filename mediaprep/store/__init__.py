"""All that a transfer remembers. No other package reads or writes these files."""
