"""What people type, turned into statements and numbers of the kernel's grammar."""
