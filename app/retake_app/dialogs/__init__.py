"""What the window asks. No dialog blocks: each answers through a callback."""
