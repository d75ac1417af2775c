"""What turns the pages under `tutorials/` into a site. `hooks` is the entry point for mkdocs."""
