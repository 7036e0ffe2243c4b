"""What a layer is (grid, DEM, cover, buildings), and which layers a run uses."""
