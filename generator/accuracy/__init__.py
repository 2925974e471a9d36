"""What a module can promise, and the proofs and bounds that a promise rests on."""
