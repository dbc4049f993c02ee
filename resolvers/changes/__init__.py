"""Changing versioned objects: at once or on a schedule, with their signoffs and their history."""
