"""The typed function behind each command: it reads arguments, searches, and has that checked."""
