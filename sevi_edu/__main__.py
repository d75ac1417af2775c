"""`python -m sevi_edu` is the `sevi` command."""

from sevi_edu.cli import main

raise SystemExit(main())
