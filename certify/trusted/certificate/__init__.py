"""The certificate file: its format, its signature and its replay."""
