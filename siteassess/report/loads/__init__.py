"""A structure's loads as tables, drawings, a chapter of the report, and a table of zones."""
