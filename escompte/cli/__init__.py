"""The `escompte` command. It starts the API and workers as processes, and never imports them."""
