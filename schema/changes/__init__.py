"""Scheduled changes, signoffs and history."""
