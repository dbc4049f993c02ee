"""What each operation means: validation, permissions, transactions. Knows no HTTP and no legacy format."""
