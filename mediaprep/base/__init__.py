"""The plumbing that everything else stands on. It imports nothing above it."""
