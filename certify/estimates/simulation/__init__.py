"""Random graphs and profit landscapes. Everything here is an estimate; no proof imports it."""
