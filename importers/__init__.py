"""Files in, and the demo data."""
