"""The flags of each command. Nothing here imports the engine, so `--help` is instant."""
