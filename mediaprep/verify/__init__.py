"""Prove that volumes hold the Set that a manifest describes, and copy it off them."""
