"""Linear congruential generators: their periods, and their streams as uniform sources."""
