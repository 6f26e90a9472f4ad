"""Readers: each turns tables, or a file of GNU Gama, into a `Network`."""
