"""`--check`: measures our simulator again, and compares it with a folder of results."""
