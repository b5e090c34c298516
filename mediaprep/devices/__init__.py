"""Disc burners and tape drives, and the files that stand in for them."""
