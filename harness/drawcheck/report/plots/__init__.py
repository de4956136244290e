"""Plots of stored numbers, each as the text of an SVG element."""
