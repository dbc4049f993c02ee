"""Releases and their blobs."""
