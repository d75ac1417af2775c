"""What runs a method. Nothing here is public."""
