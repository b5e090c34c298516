"""CD and DVD drives, and the programs that burn in them."""
