"""Versioned objects, their history, and changes that are scheduled for them."""
