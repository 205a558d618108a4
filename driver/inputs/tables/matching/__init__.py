"""Which column of the orders, the depots and the fleet is which field."""
