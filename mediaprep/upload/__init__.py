"""Send a Set to a WebDAV inbox (section 2)."""
