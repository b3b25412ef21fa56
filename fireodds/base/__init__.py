"""What every layer shares: errors, declarations of inputs and outputs, and the JIT policy."""
