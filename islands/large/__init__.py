"""Problems that are solved part by part, with no full matrix."""
