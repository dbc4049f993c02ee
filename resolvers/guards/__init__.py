"""Guards, which halt a rollout that is shown to crash too often."""
