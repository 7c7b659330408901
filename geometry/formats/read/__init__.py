"""Readers of users' drawings, tables and mechanisms."""
