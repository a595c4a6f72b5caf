"""A result for people to read: tables, the terminal, a notebook, the workbook."""
