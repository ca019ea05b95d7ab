"""Planning from the outputs backwards, for a design whose statements and residues say what can be overwritten.

The *trunk* is the operators on whose qubits the outputs end. Every other operator is in a *scope*, which runs just
before the trunk first needs it, and backwards just after the trunk last does. A scope may overwrite a word that nothing
reads meanwhile, since it gives that word back.

In a modular division the trunk replays the choices of a GCD on the dividend. The GCD is one scope, which borrows the
divisor. The method is our own; scopes are Q#'s `within … apply`, found by the compiler.
"""
