"""What people read: tables, figures and the errata. No verdict depends on it."""
