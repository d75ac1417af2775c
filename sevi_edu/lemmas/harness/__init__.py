"""Attacking claims about black-box code. The best that it can award is `tested`."""
