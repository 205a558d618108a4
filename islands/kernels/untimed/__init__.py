"""An anneal for classic routes on which time cannot bind. A step costs the same however long the routes are."""
