"""Speed: variants side by side, history through asv, and the gate against a revision."""
