"""A module's public functions: their signatures, argument checks and self-test."""
