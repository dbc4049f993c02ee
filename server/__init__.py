"""The process: settings, the ASGI app, credentials, the executor, background work and commands."""
