"""The course: its figures, notebooks and exercises."""
