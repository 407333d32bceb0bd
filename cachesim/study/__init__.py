"""Many systems or scenarios at a time: check, compare, sweep and gap."""
