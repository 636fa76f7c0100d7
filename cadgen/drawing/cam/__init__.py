"""Makes the views, tables and notes of a cam disk's drawing."""
