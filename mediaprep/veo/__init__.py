"""Find the VEOs of a Set, describe them, and check their signatures and metadata."""
