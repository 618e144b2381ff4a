"""Summerauer's ant system: ants put the items in order, and small MIPs plan them in that order."""
