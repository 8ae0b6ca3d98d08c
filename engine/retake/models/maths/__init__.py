"""Flow, diffusion, distillation and monotonic alignment, knowing nothing of any network."""
