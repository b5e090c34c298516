"""PROV's custody reports as files: the XML of the specification, and lists of accepted files."""
