"""The workbooks that we write: a plan, and the template."""
