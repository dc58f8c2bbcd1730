"""A full disk, which must end a benchmark and never count against a simulator."""

MAKE_ROOM = "no stored trial is lost: make room, and the benchmark can go on where it stopped"
