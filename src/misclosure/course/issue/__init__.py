"""Picking exercises, and issuing them as personal sheets or as a printed test."""
