"""The built-in gates, as steps on their own qubits."""
