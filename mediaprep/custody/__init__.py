"""Custody reports (section 5): issuing them, and reconciling a transfer with them."""
