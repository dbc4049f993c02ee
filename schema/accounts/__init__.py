"""Accounts, permissions and roles."""
