"""The Digital Archive Set Manifest (section 4): derive, write, validate, read, compare."""
