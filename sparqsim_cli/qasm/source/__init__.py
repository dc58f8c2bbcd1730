"""From bytes to text that has a version and knows its lines."""
