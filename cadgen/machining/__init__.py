"""Plans tool paths, prints them as G-code, and checks the printed program."""
