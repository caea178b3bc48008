"""Proofs, by which a ratee shows their result: certificates, public profiles and approved requests."""
