"""What a stored notebook holds: its file, its records, its cells' roles and its formulas.

The command line and the web edition both read notebooks through these modules.
"""
