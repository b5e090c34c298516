"""Volume formats. Each sizes and lays out its own; `reading` lists any of them."""
