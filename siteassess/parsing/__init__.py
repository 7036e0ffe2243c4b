"""What people type and save: tables, coordinates and units."""
