"""What judges a plan and proves what no plan can do, in plain Python. It shares nothing with the kernels."""
