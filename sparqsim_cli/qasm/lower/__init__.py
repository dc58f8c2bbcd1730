"""From syntax to gate stream. Every rule of meaning is here, whichever parser read the statement."""
