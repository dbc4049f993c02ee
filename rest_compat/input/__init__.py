"""Input's feedback API."""

from rest_compat.input.endpoint import routes

__all__ = ["routes"]
