"""Version 3 VEOs: a ZIP file of content, metadata and signatures."""
