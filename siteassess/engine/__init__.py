"""The one chain behind a click, a batch row and a map cell: place, survey, code."""
