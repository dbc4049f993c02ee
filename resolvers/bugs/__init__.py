"""Bugs. What a viewer may see of them is part of every statement in `db.bugs`."""
