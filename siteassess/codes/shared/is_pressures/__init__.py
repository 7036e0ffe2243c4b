"""The pressure coefficients of IS 875 (Part 3), which CP3 borrows."""
