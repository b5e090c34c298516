"""Render a page. What it says is each job's business."""
