"""The tabular methods of NZS 3604 and AS 4055, read from the AS/NZS survey. No licensed copy of either was at hand."""
