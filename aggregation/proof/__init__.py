"""Proofs: the certificates, public profiles and approved requests that show others a ratee's reputation."""
