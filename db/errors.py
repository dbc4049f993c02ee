"""What can go wrong with the database itself. Each message is one line, written for the operator."""


class DatabaseUnavailable(Exception):
    """The database cannot be started, reached or used."""
