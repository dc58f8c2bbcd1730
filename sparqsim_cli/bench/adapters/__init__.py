"""One small module for each simulator. They run in the measuring process, and import only what they need."""
