"""Proofs that a formula's integers and entries fit the types that hold them."""
