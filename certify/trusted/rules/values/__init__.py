"""Certified values at one point of the parameters."""
