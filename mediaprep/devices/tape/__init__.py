"""Tape drives, and the files that stand in for them."""
