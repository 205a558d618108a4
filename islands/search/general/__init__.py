"""The general route model: any fleet, and any mix of rules."""
