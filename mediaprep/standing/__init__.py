"""Where a job stands: the custody rule, and the stage and next step that follow from it."""
