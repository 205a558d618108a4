"""What a problem is: stops, fleet, travel and units, in the user's own terms."""
