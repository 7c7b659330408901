"""Linkages that split into dyads, each of which has a closed form."""
