"""`python -m drawcheck`."""

from drawcheck.cli import main

main()
