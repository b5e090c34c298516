"""Version 2 VEOs: one signed XML document, with its content in Base64."""
