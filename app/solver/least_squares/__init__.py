"""Least squares with weights, statistics, equations that must hold, and bounds."""
