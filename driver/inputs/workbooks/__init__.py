"""The rows of a workbook's sheets."""
