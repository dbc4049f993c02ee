"""Crashes and their signatures."""
