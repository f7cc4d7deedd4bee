"""The trusted part: it imports only the standard library and python-flint."""
