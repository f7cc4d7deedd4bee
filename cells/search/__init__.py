"""The untrusted part: whatever it finds, the kernel checks."""
