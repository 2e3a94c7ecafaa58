"""A user's own pages, one tab a file."""
