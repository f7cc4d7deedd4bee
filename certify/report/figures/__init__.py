"""Figures of certificates and of the models. Nothing here takes part in a proof."""
