"""The app: a transfer in the browser. It calls only the public API, and holds no rule."""
