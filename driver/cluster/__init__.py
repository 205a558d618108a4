"""Runs on Ray: placing and supervising actors, attaching to a cluster, and jobs."""
