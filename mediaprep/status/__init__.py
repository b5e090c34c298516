"""Where each Set of a job stands, and what to do next. Nothing here writes."""
