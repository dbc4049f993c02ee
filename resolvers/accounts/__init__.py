"""Accounts, credentials, permissions and roles."""
