"""What a module can promise, and the proofs and measurements that a promise rests on."""
