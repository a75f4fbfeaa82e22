"""Equations, scripts and printouts."""
