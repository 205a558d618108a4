"""When a vehicle is where on its route."""
