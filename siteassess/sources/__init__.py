"""DEM, land cover, buildings and geocoders, local or online. The only network code."""
