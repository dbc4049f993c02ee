"""Products, versions and builds."""
