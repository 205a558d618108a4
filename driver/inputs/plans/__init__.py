"""Plans that users give us, to check or to start from."""
