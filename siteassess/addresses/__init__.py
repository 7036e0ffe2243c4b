"""From an address to a place: matching, geocoders and address files."""
