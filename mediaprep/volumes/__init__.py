"""Volume formats. Each sizes and lays out its own; `reading` opens any of them."""
