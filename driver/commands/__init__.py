"""The commands that search or talk to a cluster."""
