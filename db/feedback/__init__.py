"""Feedback from users."""
