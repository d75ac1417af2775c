"""Writing proofs as short named steps. Nothing here is trusted: every step ends in the kernel."""
