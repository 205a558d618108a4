"""Real streets, through OSRM: in this process on a map file, or at the user's own server."""
