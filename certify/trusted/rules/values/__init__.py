"""Certified values of a block model at one point of its parameters, and who wins there."""
