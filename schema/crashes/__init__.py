"""Crashes, signatures, jobs and campaigns."""
