"""The media that PROV takes, and how a Set is packed onto them. Nothing here does I/O."""
