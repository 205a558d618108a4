"""The coordinator, its messages, and what islands do jointly."""
