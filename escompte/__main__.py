"""`python -m escompte`."""

from escompte.cli.main import main

main()
