"""Portable proof: signed certificates, public profiles and badges."""
