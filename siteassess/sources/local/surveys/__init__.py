"""Surveyors' contours, spot levels and point clouds, made into DEMs."""
