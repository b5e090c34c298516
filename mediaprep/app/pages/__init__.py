"""A module for each step of the two paths, and for the pages that they share."""
