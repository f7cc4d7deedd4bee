"""Maps of where each allocation wins: certified sweeps, and the paper's uncertified grid."""
