"""A transfer for people: the HTML page and the CSV inventory."""
