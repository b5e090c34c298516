"""USB disks."""
