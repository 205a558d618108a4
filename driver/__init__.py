"""What a person touches: the command line, the Python API, file formats, and starting Ray."""
