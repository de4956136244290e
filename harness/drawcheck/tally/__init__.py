"""One compiled pass counts draws into a small tally. Tallies add."""
