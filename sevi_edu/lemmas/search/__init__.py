"""Proposes proofs and counterexamples. It is not trusted: the kernel and `witnesses` decide."""
