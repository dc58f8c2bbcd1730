"""From a QuantumCircuit to a Program."""
