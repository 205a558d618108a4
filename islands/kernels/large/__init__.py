"""What a problem with no full matrix needs beside the route models' own kernels."""
