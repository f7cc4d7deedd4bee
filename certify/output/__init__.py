"""Files that several commands write: tables and figures."""
