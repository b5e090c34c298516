"""The main job: from a Set to volumes, labels and a manifest."""
