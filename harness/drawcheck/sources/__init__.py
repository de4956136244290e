"""Sources give draws: samplers, arrays, files and programs."""
