"""The engine draws, tallies and judges cases, in this process or in others."""
