"""The app's pictures, for scripts and notebooks."""
