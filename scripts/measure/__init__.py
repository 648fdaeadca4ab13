"""Measures ricemill and its peers, and writes the figures into the docs."""
