"""The report: a page for a referee, or an appendix for an author."""
