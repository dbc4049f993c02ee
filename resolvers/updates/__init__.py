"""The update service: what a client is offered, and why."""
